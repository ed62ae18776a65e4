# What `cmake --install` gives.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
set(here ${CMAKE_CURRENT_BINARY_DIR})

# libcaspian.a is one object with all that it needs of the C libraries inside, so that a host needs
# none of them. Their symbols are made local, so that it can also have copies of its own.
set(parts caspian_embed caspian_swap caspian_identity caspian_snapshot caspian_engine
    caspian_interface caspian_syntax caspian_support caspian_gc)
set(archives)
set(shared_libraries)
foreach(part IN LISTS parts)
    list(APPEND archives $<TARGET_FILE:${part}>)
endforeach()
foreach(library IN ITEMS BLAKE3::blake3 system::pcre2-8 system::utf8proc system::md)
    get_target_property(type ${library} TYPE)
    get_target_property(is_imported ${library} IMPORTED)
    set(file)
    if(is_imported)
        get_target_property(file ${library} LOCATION)
    endif()
    if(type STREQUAL "STATIC_LIBRARY" OR file MATCHES "\\.a$")
        list(APPEND archives $<TARGET_FILE:${library}>)
    else()
        list(APPEND shared_libraries ${file})
    endif()
endforeach()
list(POP_FRONT archives api)
add_custom_command(OUTPUT libcaspian.a
    COMMAND ${CMAKE_LINKER} -r -o caspian.o --whole-archive ${api} --no-whole-archive
        --start-group ${archives} --end-group
    COMMAND ${CMAKE_OBJCOPY} --wildcard -G _Z* -G DW.ref.* -G __* caspian.o
    COMMAND ${CMAKE_COMMAND} -E rm -f libcaspian.a
    COMMAND ${CMAKE_AR} rcs libcaspian.a caspian.o
    DEPENDS ${parts} VERBATIM)

configure_package_config_file(caspianConfig.cmake.in caspianConfig.cmake
    INSTALL_DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/caspian
    PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(caspianConfigVersion.cmake COMPATIBILITY SameMajorVersion)

file(GLOB generators CONFIGURE_DEPENDS *.awk)
add_custom_command(OUTPUT caspian.1 caspian.bash _caspian caspian.fish
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/describe.sh $<TARGET_FILE:caspian> ${here}
    DEPENDS caspian describe.sh ${generators} VERBATIM)
add_custom_target(installable ALL DEPENDS libcaspian.a caspian.1)

set(share ${CMAKE_INSTALL_DATADIR})
install(TARGETS caspian)
install(FILES ${here}/libcaspian.a TYPE LIB)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/caspian TYPE INCLUDE)
install(FILES ${here}/caspianConfig.cmake ${here}/caspianConfigVersion.cmake
    DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/caspian)
install(FILES ${here}/caspian.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${here}/caspian.bash DESTINATION ${share}/bash-completion/completions RENAME caspian)
install(FILES ${here}/_caspian DESTINATION ${share}/zsh/site-functions)
install(FILES ${here}/caspian.fish DESTINATION ${share}/fish/vendor_completions.d)
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/SECURITY.md TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/examples TYPE DOC
    PATTERN build EXCLUDE)

# For deb.sh: a file of each library whose code ends up in the program.
get_directory_property(linked DIRECTORY ${PROJECT_SOURCE_DIR} CACHE_VARIABLES)
list(FILTER linked INCLUDE REGEX "^CASPIAN_.*_LIBRARY$")
set(files ${Boost_INCLUDE_DIRS}/boost/version.hpp ${CLI11_DIR} ${nlohmann_json_DIR}
    ${CASPIAN_BLAKE3_SOURCES})
foreach(variable IN LISTS linked)
    if(${variable} MATCHES "\\.a$")
        list(APPEND files ${${variable}})
    endif()
endforeach()
execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=libstdc++.a OUTPUT_VARIABLE runtime)
list(JOIN files "\n" files)
file(WRITE ${here}/linked.txt "${files}\n${runtime}")
