# The flags that every target shares.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

if(CASPIAN_TOP_LEVEL)
    set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
    set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
    if(NOT CMAKE_BUILD_TYPE)
        set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
    endif()
    set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
endif()

# A value is written as two words, and a load of both at once would have to wait for the stores.
add_compile_options(-fno-tree-slp-vectorize)
add_compile_options(-ffunction-sections -fdata-sections)

add_compile_options(-Wall -Wextra -Wshadow)
# In a unity build GCC takes every source file for a header, and warns of its private types.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
if(CASPIAN_WERROR)
    add_compile_options(-Werror)
endif()

if(CASPIAN_SANITIZE)
    # These compile much faster than -O1 -g, and are enough for a report's stack trace.
    set(CMAKE_CXX_FLAGS_RELEASE "-Og -g1")
    add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
                        -fno-omit-frame-pointer)
    add_compile_definitions(_GLIBCXX_ASSERTIONS)
    add_link_options(-fsanitize=address,undefined)
    if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
        # GCC's sign, by which the heap's pool shows the sanitizer every block.
        add_compile_definitions(__SANITIZE_ADDRESS__=1)
    else()
        # The checks on every pointer take two fifths of the build's time. ASan sees most of what
        # they would, and the fuzz build keeps them.
        add_compile_options(-fno-sanitize=null,alignment,vptr,pointer-overflow)
    endif()
endif()

if(CASPIAN_FUZZ)
    add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-fsanitize=fuzzer-no-link>)
    # Tracing comparisons takes a quarter of the time, and the edits that know the format do its job.
    add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-fno-sanitize-coverage=trace-cmp>)
endif()

find_program(CASPIAN_CCACHE ccache)
if(CASPIAN_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
    # The base directory lets checkouts in different places share cached objects.
    set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${CASPIAN_CCACHE})
endif()
