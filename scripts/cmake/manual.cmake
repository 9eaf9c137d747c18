# The man page, the shell completion and the API reference, and where they are installed.
include(GNUInstallDirs)

# Writes afesim.1 beside the program whenever that is linked. Call it where the program is added.
function(afesim_add_man_page program)
  if(CMAKE_CROSSCOMPILING)
    return()  # the page is made by running the program
  endif()
  set(script ${PROJECT_SOURCE_DIR}/scripts/manpage)
  set(page ${PROJECT_BINARY_DIR}/afesim.1)
  set_property(TARGET ${program} APPEND PROPERTY LINK_DEPENDS ${script})
  add_custom_command(TARGET ${program} POST_BUILD BYPRODUCTS ${page} VERBATIM
                     COMMAND ${script} $<TARGET_FILE:${program}> ${page})
  if(AFESIM_INSTALL)
    install(FILES ${page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  endif()
endfunction()

if(AFESIM_INSTALL AND AFESIM_BUILD_PROGRAM AND NOT AFESIM_MODELS_ONLY)
  install(FILES scripts/completion.bash RENAME afesim
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endif()
if(AFESIM_INSTALL)
  install(FILES CONTRIBUTING.md TYPE DOC)
  install(DIRECTORY ${PROJECT_BINARY_DIR}/api TYPE DOC OPTIONAL)  # if scripts/api has made it
endif()
