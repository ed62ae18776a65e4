caspian_target(caspian_embed LIBRARY SOURCES *.cpp LINKS caspian_swap caspian_identity caspian_snapshot)
target_include_directories(caspian_embed PUBLIC ${PROJECT_SOURCE_DIR}/include)

# For a parent project, which sees the public headers and nothing else.
add_library(caspian_library INTERFACE)
add_library(caspian::caspian ALIAS caspian_library)
target_include_directories(caspian_library INTERFACE ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(caspian_library INTERFACE $<LINK_ONLY:caspian_embed>)
target_compile_features(caspian_library INTERFACE cxx_std_17)
