cmake_minimum_required(VERSION 3.20)
project(caspian VERSION 0.1.0 DESCRIPTION "An engine for the Caspian language" LANGUAGES CXX)

option(CASPIAN_TESTS "Build the tests and the collector benchmark" ON)
option(CASPIAN_UNITY "Compile each folder as one unit: much faster from clean, slower after an edit" ON)
option(CASPIAN_WERROR "Treat compiler warnings as errors" OFF)
option(CASPIAN_SANITIZE "Build with ASan, UBSan and assertions" OFF)

include(cmake/compiler.cmake)
include(cmake/dependencies.cmake)
include(cmake/targets.cmake)

add_subdirectory(gc)
add_subdirectory(engine)
add_subdirectory(snapshot)
add_subdirectory(cli)

if(CASPIAN_TESTS)
    enable_testing()
    add_subdirectory(tests)
    add_subdirectory(bench)
else()
    message(STATUS "Tests are off; -DCASPIAN_TESTS=ON builds them")
endif()
