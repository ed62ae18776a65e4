caspian_target(caspian_support LIBRARY SOURCES support/*.cpp)
caspian_target(caspian_syntax LIBRARY SOURCES syntax/*.cpp LINKS system::utf8proc)
caspian_target(caspian_interface LIBRARY
    SOURCES interface/*.cpp LINKS caspian_support caspian_syntax system::md)

caspian_target(caspian_engine LIBRARY
    SOURCES compiler/*.cpp vm/*.cpp builtins/*.cpp session/*.cpp
    LINKS caspian_gc caspian_interface caspian_support caspian_syntax system::pcre2-8
        system::utf8proc nlohmann_json::nlohmann_json)

set_source_files_properties(vm/interpreter.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# These passes merge the dispatch jumps of a computed-goto loop or add work to each of them.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT CMAKE_BUILD_TYPE STREQUAL "Debug")
    set_source_files_properties(vm/interpreter.cpp PROPERTIES COMPILE_OPTIONS
        "-fno-gcse;-fno-crossjumping;-fcf-protection=none")
endif()
# Clang takes minutes to optimise that loop once every block of it is instrumented.
if(CASPIAN_FUZZ)
    set_source_files_properties(vm/interpreter.cpp PROPERTIES COMPILE_OPTIONS -O0)
endif()
