caspian_target(caspian_cache LIBRARY SOURCES *.cpp LINKS caspian_identity)
target_link_options(caspian_cache PUBLIC LINKER:--build-id)
