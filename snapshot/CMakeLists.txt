caspian_target(caspian_snapshot LIBRARY
    SOURCES *.cpp
    LINKS caspian_engine caspian_gc nlohmann_json::nlohmann_json)
