caspian_target(caspian_swap LIBRARY SOURCES *.cpp LINKS caspian_identity caspian_snapshot)
