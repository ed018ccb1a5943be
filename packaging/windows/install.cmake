# The folder that scripts/package-windows zips.
if(NOT WOBBLE_PROGRAM)
  return()
endif()
enable_language(RC)
# Apart from the program, since windres would pass its definitions through a shell.
add_library(wobble_icon OBJECT packaging/windows/wobble.rc)
target_link_libraries(wobble PRIVATE wobble_icon)
target_sources(wobble PRIVATE packaging/windows/fast_card.cpp)
install(TARGETS wobble DESTINATION .)
install(DIRECTORY assets scenes shaders DESTINATION share/wobble)
install(FILES ${wobble_fonts} DESTINATION share/wobble/fonts)
install(FILES README.md CHANGELOG.md ${PROJECT_BINARY_DIR}/notices.txt DESTINATION .)
install(DIRECTORY docs DESTINATION .)
