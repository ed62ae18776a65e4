cmake_minimum_required(VERSION 3.20)
project(caspian VERSION 0.1.0 DESCRIPTION "An engine for the Caspian language" LANGUAGES CXX)

# As a subproject it gives only the library, as the target caspian::caspian.
string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" CASPIAN_TOP_LEVEL)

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
add_subdirectory(codebase/identity)
add_subdirectory(codebase/swap)
add_subdirectory(embed)
if(NOT CASPIAN_TOP_LEVEL)
    return()
endif()

add_subdirectory(codebase/cache)
add_subdirectory(codebase/store)
add_subdirectory(cli)
add_subdirectory(packaging)

if(CASPIAN_TESTS)
    enable_testing()
    add_subdirectory(tests)
    add_subdirectory(bench)
else()
    message(STATUS "Tests are off; -DCASPIAN_TESTS=ON builds them")
endif()
