# What `cmake --install` and the Debian package hold.
include(GNUInstallDirs)
install(TARGETS kithd kith)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/proto/kith TYPE INCLUDE)
install(DIRECTORY sample examples DESTINATION ${CMAKE_INSTALL_DATADIR}/kith
        PATTERN __pycache__ EXCLUDE REGEX "/examples/kith$" EXCLUDE)
install(PROGRAMS sharded_betweenness.py DESTINATION ${CMAKE_INSTALL_DATADIR}/kith)
install(FILES systemd/kithd.service DESTINATION lib/systemd/system)
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/kith OPTIONAL)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/kith)

# Debian's Python finds the package there under /usr. Under any prefix the scripts find it through a
# link beside them, as they do in the source tree.
set(python_packages lib/python3/dist-packages)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/client/python/kith DESTINATION ${python_packages}
        PATTERN __pycache__ EXCLUDE)
foreach(scripts IN ITEMS kith kith/examples)
  file(RELATIVE_PATH package /${CMAKE_INSTALL_DATADIR}/${scripts} /${python_packages}/kith)
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/links/${scripts}/beside)
  file(MAKE_DIRECTORY ${folder})
  file(CREATE_LINK ${package} ${folder}/kith SYMBOLIC)
  install(DIRECTORY ${folder}/ DESTINATION ${CMAKE_INSTALL_DATADIR}/${scripts})
endforeach()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME kith)
set(CPACK_PACKAGE_CONTACT "The Kith project")
set(CPACK_PACKAGE_DESCRIPTION
    "kithd holds a social network and a ledger in memory, and kith asks it questions.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION database)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "ca-certificates, python3-grpcio, python3-protobuf")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "graphviz, python3-distributed, python3-pandas, sqlite3")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_SOURCE_DIR}/client/python/prerm)
include(CPack)

if(KITH_TESTS)
  add_executable(central_people examples/central_people.cc)
  target_link_libraries(central_people kith_proto)
  target_compile_options(central_people PRIVATE -O0)
  set_target_properties(central_people PROPERTIES
                        RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/examples)
endif()
