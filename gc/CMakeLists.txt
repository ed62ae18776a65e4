caspian_target(caspian_gc LIBRARY SOURCES *.cpp LINKS Boost::headers)
