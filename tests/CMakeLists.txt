find_package(GTest REQUIRED)
include(GoogleTest)

set(CASPIAN_PYTHON /usr/bin/python3 CACHE FILEPATH "The Python that runs the command-line tests")
set(test_properties TIMEOUT 600)

# caspian_unit_tests(NAME OPTIMISATION SOURCES glob... LINKS target...)
#
# GoogleTest's macros are slow to optimise, so only tests that do heavy work of their own are.
function(caspian_unit_tests name optimisation)
    caspian_target(${name} PROGRAM ${ARGN}
        GTest::gmock GTest::gtest_main nlohmann_json::nlohmann_json)
    if(TARGET ${name})
        target_compile_options(${name} PRIVATE ${optimisation})
        target_compile_definitions(${name} PRIVATE CASPIAN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
        gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
            PROPERTIES ${test_properties} LABELS ${name})
    endif()
endfunction()

caspian_target(caspian_test_support LIBRARY
    SOURCES support/*.cpp
    LINKS caspian_snapshot caspian_engine GTest::gmock nlohmann_json::nlohmann_json)
if(TARGET caspian_test_support)
    target_compile_definitions(caspian_test_support PRIVATE
        CASPIAN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
endif()

caspian_unit_tests(gc_tests -O1 SOURCES gc/*.cpp LINKS caspian_gc)
caspian_unit_tests(syntax_tests -O0 SOURCES engine/syntax/*.cpp LINKS caspian_syntax)
caspian_unit_tests(engine_tests -O0 SOURCES engine/*.cpp LINKS caspian_test_support caspian_engine)
caspian_unit_tests(snapshot_tests -O0
    SOURCES snapshot/*.cpp LINKS caspian_test_support caspian_snapshot)
caspian_unit_tests(identity_tests -O0
    SOURCES codebase/identity/*.cpp LINKS caspian_test_support caspian_identity)
caspian_unit_tests(swap_tests -O0 SOURCES codebase/swap/*.cpp LINKS caspian_test_support caspian_swap)
caspian_unit_tests(store_tests -O0 SOURCES codebase/store/*.cpp LINKS caspian_store)
caspian_unit_tests(embed_tests -O0 SOURCES embed/*.cpp LINKS caspian_embed)
caspian_target(threads_test PROGRAM SOURCES embed/threads/*.cpp LINKS caspian_embed Threads::Threads)
target_compile_options(threads_test PRIVATE -O0)
add_test(NAME embed.threads COMMAND threads_test)
set_tests_properties(embed.threads PROPERTIES ${test_properties})

add_subdirectory(faults)

if(NOT TARGET caspian)
    return()
endif()

file(GLOB scripts CONFIGURE_DEPENDS cli/test_*.py)
foreach(script IN LISTS scripts)
    get_filename_component(module ${script} NAME_WE)
    add_test(NAME cli.${module} COMMAND ${CASPIAN_PYTHON} -B -m unittest ${module}
        WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/cli)
    set_tests_properties(cli.${module} PROPERTIES ${test_properties} LABELS cli
        ENVIRONMENT CASPIAN=$<TARGET_FILE:caspian>)
endforeach()

foreach(folder tests/language examples)
    get_filename_component(name ${folder} NAME)
    add_test(NAME golden.${name} COMMAND caspian test --no-cache ${folder})
    add_test(NAME golden.${name}.no_optimize COMMAND caspian test --no-cache --no-optimize ${folder})
    set_tests_properties(golden.${name} golden.${name}.no_optimize PROPERTIES ${test_properties}
        LABELS golden WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endforeach()
