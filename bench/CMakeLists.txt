caspian_target(collector_shapes PROGRAM SOURCES collector_shapes.cpp LINKS caspian_gc)
if(TARGET collector_shapes)
    target_include_directories(collector_shapes PRIVATE ${PROJECT_SOURCE_DIR}/tests/gc)
endif()
