caspian_target(caspian PROGRAM
    SOURCES *.cpp code/*.cpp dap/*.cpp dap/debugger/*.cpp golden/*.cpp interface/*.cpp lsp/*.cpp page/*.cpp protocol/*.cpp repl/*.cpp
        swap/*.cpp trace/*.cpp
    LINKS caspian_embed caspian_store caspian_cache caspian_swap caspian_identity caspian_snapshot caspian_engine caspian_syntax CLI11::CLI11 Threads::Threads
        system::edit system::tinfo system::bsd)
if(NOT TARGET caspian)
    return()
endif()

target_compile_definitions(caspian PRIVATE CASPIAN_VERSION="${PROJECT_VERSION}")
# Alone, so that the fuzz targets can take all the rest.
set_source_files_properties(main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(NOT CASPIAN_SANITIZE)
    # Every start pages CLI11's code in, and runs it once.
    set_source_files_properties(options.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -Os)
endif()

include(page/embed.cmake)
caspian_embed_page(caspian)

# Loading the shared C++ runtime takes longer than running a short script.
include(CheckLinkerFlag)
set(static_runtime -static-libstdc++ -static-libgcc)
check_linker_flag(CXX "${static_runtime}" CASPIAN_HAVE_STATIC_RUNTIME)
if(CASPIAN_HAVE_STATIC_RUNTIME AND NOT CASPIAN_SANITIZE)
    target_link_options(caspian PRIVATE ${static_runtime} LINKER:--gc-sections)
endif()

# Fewer pages at start-up: a compact table of relocations, and segments on the 64 KiB boundaries by
# which Linux maps a file in.
set(compact_start LINKER:-z,pack-relative-relocs,-z,max-page-size=0x10000)
check_linker_flag(CXX "LINKER:--fatal-warnings;${compact_start}" CASPIAN_HAVE_COMPACT_START)
if(CASPIAN_HAVE_COMPACT_START AND NOT CASPIAN_SANITIZE)
    target_link_options(caspian PRIVATE ${compact_start})
endif()
