# Defines BLAKE3::blake3: an installed BLAKE3, or else the official C sources that Debian's
# librust-blake3-dev holds.

find_package(BLAKE3 CONFIG QUIET)
if(TARGET BLAKE3::blake3)
    return()
endif()

file(GLOB blake3_folders /usr/share/cargo/registry/blake3-*/c)
find_path(CASPIAN_BLAKE3_SOURCES blake3_portable.c PATHS ${blake3_folders} NO_DEFAULT_PATH
    DOC "The c folder of BLAKE3's sources")
if(NOT CASPIAN_BLAKE3_SOURCES)
    message(FATAL_ERROR "BLAKE3 is missing: install libblake3-dev or librust-blake3-dev, "
        "or set CASPIAN_BLAKE3_SOURCES to the c folder of its sources")
endif()

enable_language(C)
set(blake3_sources blake3.c blake3_dispatch.c blake3_portable.c)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|amd64|AMD64)$")
    enable_language(ASM)
    foreach(extension sse2 sse41 avx2 avx512)
        list(APPEND blake3_sources blake3_${extension}_x86-64_unix.S)
    endforeach()
else()
    set(blake3_portable BLAKE3_USE_NEON=0
        BLAKE3_NO_SSE2 BLAKE3_NO_SSE41 BLAKE3_NO_AVX2 BLAKE3_NO_AVX512)
endif()
list(TRANSFORM blake3_sources PREPEND ${CASPIAN_BLAKE3_SOURCES}/)

add_library(blake3 STATIC ${blake3_sources})
add_library(BLAKE3::blake3 ALIAS blake3)
target_include_directories(blake3 SYSTEM PUBLIC ${CASPIAN_BLAKE3_SOURCES})
target_compile_definitions(blake3 PRIVATE ${blake3_portable})
# Not this project's code, so neither its warnings nor its sanitisers apply.
set_target_properties(blake3 PROPERTIES COMPILE_OPTIONS -O2)
