caspian_target(caspian_identity LIBRARY SOURCES *.cpp LINKS caspian_interface caspian_syntax BLAKE3::blake3)
