# A project of its own, for `./dev test --threads`. It takes Caspian in through the example's
# FetchContent, so the one build also shows that a subproject works, with its parent's flags.
cmake_minimum_required(VERSION 3.20)
project(caspian_threads LANGUAGES CXX)

add_compile_options(-fsanitize=thread -O0 -g1)
add_link_options(-fsanitize=thread)

cmake_path(SET checkout NORMALIZE ${CMAKE_CURRENT_SOURCE_DIR}/../../..)
if(NOT CASPIAN_GIT_URL)
    # The files as they are, committed or not.
    set(CASPIAN_GIT_URL file://${checkout})
    set(FETCHCONTENT_SOURCE_DIR_CASPIAN ${checkout})
endif()
add_subdirectory(${checkout}/examples/embedding example)

find_package(Threads REQUIRED)
add_executable(threads main.cpp)
target_compile_features(threads PRIVATE cxx_std_20)
target_link_libraries(threads PRIVATE caspian::caspian Threads::Threads)

enable_testing()
add_test(NAME threads COMMAND threads)
add_test(NAME example COMMAND orders start ${CMAKE_CURRENT_BINARY_DIR}/order.json)
set_tests_properties(threads PROPERTIES TIMEOUT 300 ENVIRONMENT TSAN_OPTIONS=halt_on_error=1)
set_tests_properties(example PROPERTIES PASS_REGULAR_EXPRESSION "Approve 1260\\?")
