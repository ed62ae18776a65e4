if(CASPIAN_FUZZ)
    set(main main/libfuzzer.cpp)
else()
    set(main main/replay.cpp)
endif()
caspian_target(caspian_fuzz PROGRAM
    SOURCES *.cpp ${main} ${PROJECT_SOURCE_DIR}/tests/snapshot/mutator.cpp
    LINKS $<TARGET_PROPERTY:caspian,LINK_LIBRARIES>)
# The protocol's target calls the program's own commands.
target_sources(caspian_fuzz PRIVATE "$<FILTER:$<TARGET_OBJECTS:caspian>,EXCLUDE,/main[.]cpp[.]o$>")
target_compile_definitions(caspian_fuzz PRIVATE CASPIAN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
# The targets' own code does little, and its coverage would guide nothing.
target_compile_options(caspian_fuzz PRIVATE -O0)

if(CASPIAN_FUZZ)
    target_compile_options(caspian_fuzz PRIVATE -fno-sanitize=fuzzer-no-link)
    target_link_options(caspian_fuzz PRIVATE -fsanitize=fuzzer)
    # Optimising the commands would double the build's time, for the sake of one target.
    target_compile_options(caspian PRIVATE -O0)
    return()
endif()
foreach(name source snapshot interface stored cache protocol)
    add_test(NAME fuzz.${name} COMMAND caspian_fuzz ${name})
    set_tests_properties(fuzz.${name} PROPERTIES TIMEOUT 600 LABELS fuzz)
endforeach()
