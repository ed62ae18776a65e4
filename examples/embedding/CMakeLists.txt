# With the package installed:   cmake -B build && cmake --build build
# Or from a clone of Caspian:   cmake -B build -DCASPIAN_GIT_URL=file:///path/to/caspian
cmake_minimum_required(VERSION 3.20)
project(orders LANGUAGES CXX)

if(CASPIAN_GIT_URL)
    include(FetchContent)
    FetchContent_Declare(caspian GIT_REPOSITORY ${CASPIAN_GIT_URL} GIT_TAG origin/HEAD)
    FetchContent_MakeAvailable(caspian)
else()
    find_package(caspian 0.1 REQUIRED)
endif()

add_executable(orders orders.cpp)
target_link_libraries(orders PRIVATE caspian::caspian)
