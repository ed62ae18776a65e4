# The system libraries. `./dev` installs their Debian packages.

find_package(Boost 1.74 REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(Threads REQUIRED)
include(${CMAKE_CURRENT_LIST_DIR}/blake3.cmake)

# Defines the target system::NAME. The archive is preferred because loading a shared library is a
# large part of a short script's run time.
function(caspian_find_c_library name header)
    find_path(CASPIAN_${name}_INCLUDE ${header} REQUIRED)
    find_library(CASPIAN_${name}_LIBRARY NAMES lib${name}.a ${name} REQUIRED)
    add_library(system::${name} UNKNOWN IMPORTED)
    set_target_properties(system::${name} PROPERTIES
        IMPORTED_LOCATION ${CASPIAN_${name}_LIBRARY}
        INTERFACE_INCLUDE_DIRECTORIES ${CASPIAN_${name}_INCLUDE})
endfunction()

caspian_find_c_library(pcre2-8 pcre2.h)
caspian_find_c_library(utf8proc utf8proc.h)
caspian_find_c_library(md sha2.h)

# The rest are for the program alone.
if(NOT CASPIAN_TOP_LEVEL)
    return()
endif()
find_package(CLI11 REQUIRED)
caspian_find_c_library(sqlite3 sqlite3.h)
caspian_find_c_library(edit histedit.h)
# libedit's archive needs these two.
caspian_find_c_library(tinfo term.h)
caspian_find_c_library(bsd bsd/string.h)
