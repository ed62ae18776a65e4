caspian_target(caspian_store LIBRARY
    SOURCES *.cpp LINKS caspian_identity system::sqlite3 ${CMAKE_DL_LIBS})
# Only its header: the library is loaded when a remote needs it.
find_path(CASPIAN_curl_INCLUDE curl/curl.h REQUIRED)
target_include_directories(caspian_store SYSTEM PRIVATE ${CASPIAN_curl_INCLUDE})
