# Turns the page's HTML, CSS and JavaScript into the header "cli/page/assets.hpp". This happens when
# CMake configures, so that a lint needs no build; an edit to one of the files configures again.
function(caspian_embed_page target)
    set(folder ${CMAKE_CURRENT_FUNCTION_LIST_DIR})
    set(markup_files page.html)
    set(style_files page.css)
    # They share one scope, in this order.
    set(script_files dom.js heap.js search.js scene.js layout.js graph.js source.js panes.js
        details.js main.js)

    set(header "#pragma once\n#include <string_view>\nnamespace caspian::cli::page {\n")
    foreach(asset IN ITEMS markup style script)
        set(text "")
        foreach(name IN LISTS ${asset}_files)
            file(READ ${folder}/${name} part)
            string(APPEND text "${part}")
            set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${folder}/${name})
        endforeach()
        string(SHA256 digest "${text}")
        string(REGEX REPLACE "(..)" "\\\\x\\1" digest ${digest})
        string(APPEND header
            "inline constexpr std::string_view ${asset} = R\"asset(${text})asset\";\n"
            "inline constexpr std::string_view ${asset}_sha256{\"${digest}\", 32};\n")
    endforeach()

    set(generated ${PROJECT_BINARY_DIR}/generated)
    file(WRITE ${generated}/assets.new "${header}}\n")
    configure_file(${generated}/assets.new ${generated}/cli/page/assets.hpp COPYONLY)
    target_include_directories(${target} SYSTEM PRIVATE ${generated})
endfunction()
