include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/ifelab)
install(TARGETS ifelab-cli)
install(TARGETS ifelab_core EXPORT ifelab)
install(DIRECTORY core/include/ TYPE INCLUDE)
install(EXPORT ifelab NAMESPACE ifelab:: FILE ifelabConfig.cmake DESTINATION ${package_dir})
write_basic_package_version_file(ifelabConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/ifelabConfigVersion.cmake DESTINATION ${package_dir})

# The programs have these built in. The copies are for people to start their own from.
install(DIRECTORY resources/examples resources/lessons DESTINATION ${CMAKE_INSTALL_DATADIR}/ifelab)
install(FILES README.md CHANGELOG.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)

if(IFELAB_GUI)
    install(TARGETS ifelab)
    install(FILES resources/ifelab.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
    install(FILES resources/icons/ifelab.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps)
    # These are loaded at run time, where dpkg-shlibdeps cannot see them.
    list(APPEND needs libgl1-mesa-dri fonts-dejavu-core fonts-stix)
endif()
if(IFELAB_PYTHON)
    # The module is for one minor version of Python.
    find_package(Python QUIET COMPONENTS Interpreter)
    list(APPEND needs python${Python_VERSION_MAJOR}.${Python_VERSION_MINOR} python3-numpy python3-scipy)
endif()
list(JOIN needs ", " CPACK_DEBIAN_PACKAGE_DEPENDS)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The ifelab maintainers" CACHE STRING "The Maintainer field of the Debian package")
set(CPACK_PACKAGE_DESCRIPTION "Sketch or type an interface, choose a method and a degree, and see the mesh,\n\
the cut elements, the shape functions, the solution and its error.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS python3-matplotlib)
include(CPack)
