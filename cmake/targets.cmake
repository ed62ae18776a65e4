# caspian_target(NAME LIBRARY|PROGRAM SOURCES glob... [LINKS target...])
#
# With CASPIAN_UNITY, the files of one folder are compiled together. That reads the headers once and
# lets the compiler inline across files, but the names that are private to a file must differ within
# its folder.
function(caspian_target name kind)
    cmake_parse_arguments(PARSE_ARGV 2 arg "" "" "SOURCES;LINKS")
    file(GLOB sources CONFIGURE_DEPENDS ${arg_SOURCES})
    if(NOT sources)
        return()
    endif()

    if(kind STREQUAL "LIBRARY")
        add_library(${name} STATIC ${sources})
    else()
        add_executable(${name} ${sources})
    endif()
    target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR})
    foreach(link IN LISTS arg_LINKS)
        if(TARGET ${link} OR NOT link MATCHES "^caspian_")
            target_link_libraries(${name} PUBLIC ${link})
        endif()
    endforeach()

    set_target_properties(${name} PROPERTIES UNITY_BUILD ${CASPIAN_UNITY} UNITY_BUILD_MODE GROUP)
    foreach(source IN LISTS sources)
        cmake_path(GET source PARENT_PATH folder)
        cmake_path(GET folder FILENAME folder)
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
    endforeach()
endfunction()
