find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(muparser 2.3 REQUIRED)
find_package(TBB 2021.8 REQUIRED)
find_package(tomlplusplus 3.3 REQUIRED)
# These have no package files that every system installs.
find_path(UV_INCLUDE_DIR uv.h REQUIRED)
find_library(UV_LIBRARY uv REQUIRED)
ifelab_require_version(libuv 1.44 ${UV_INCLUDE_DIR}/uv/version.h UV_VERSION_MAJOR UV_VERSION_MINOR)
find_path(SPECTRA_INCLUDE_DIR Spectra/Util/Version.h REQUIRED)
ifelab_require_version(Spectra 1.0 ${SPECTRA_INCLUDE_DIR}/Spectra/Util/Version.h SPECTRA_MAJOR_VERSION
    SPECTRA_MINOR_VERSION)
find_path(QHULL_INCLUDE_DIR libqhull_r/qhull_ra.h REQUIRED) # the reentrant library, of 2015.2 or later
find_library(QHULL_LIBRARY qhull_r REQUIRED)
find_path(UTFCPP_INCLUDE_DIR utf8/cpp17.h PATH_SUFFIXES utf8cpp REQUIRED) # utfcpp 3.2 or later

set(root ${PROJECT_SOURCE_DIR}/resources)
file(GLOB embedded RELATIVE ${root} CONFIGURE_DEPENDS ${root}/examples/*.toml ${root}/lessons/*.toml ${root}/*.tsv)
list(TRANSFORM embedded PREPEND ${root}/ OUTPUT_VARIABLE embedded_paths)
add_custom_command(OUTPUT resources.cpp
    COMMAND ${CMAKE_COMMAND} -DROOT=${root} "-DFILES=${embedded}" -DOUTPUT=resources.cpp
            -P ${PROJECT_SOURCE_DIR}/cmake/EmbedResources.cmake
    DEPENDS ${embedded_paths} ${PROJECT_SOURCE_DIR}/cmake/EmbedResources.cmake
    VERBATIM)
set_source_files_properties(resources.cpp PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)

# Everything but the public interface. Our programs and tests link this, and see its headers.
ifelab_sources(sources base runtime files algebra formula scene mesh geometry drawing polynomials problem space
    methods assembly solvers solution analysis editing pictures live output lesson)
add_library(ifelab_internal STATIC ${sources} simulation.cpp resources.cpp)
ifelab_target(ifelab_internal)
ifelab_join_folders(ifelab_internal)
ifelab_precompile(ifelab_internal)
set_target_properties(ifelab_internal PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden
    VISIBILITY_INLINES_HIDDEN ON)
target_include_directories(ifelab_internal PUBLIC include)
target_include_directories(ifelab_internal SYSTEM PRIVATE ${UV_INCLUDE_DIR} ${SPECTRA_INCLUDE_DIR}
    ${QHULL_INCLUDE_DIR} ${UTFCPP_INCLUDE_DIR})
set_source_files_properties(simulation.cpp PROPERTIES COMPILE_DEFINITIONS IFELAB_VERSION="${PROJECT_VERSION}")
target_link_libraries(ifelab_internal PUBLIC Eigen3::Eigen
    PRIVATE muparser::muparser TBB::tbb tomlplusplus::tomlplusplus ${UV_LIBRARY}
            ${QHULL_LIBRARY})

# The same code as a shared library that exports only ifelab.h, so that its users need none of our dependencies.
add_library(ifelab_core SHARED $<TARGET_OBJECTS:ifelab_internal>)
add_library(ifelab::core ALIAS ifelab_core)
set_target_properties(ifelab_core PROPERTIES OUTPUT_NAME ifelab EXPORT_NAME core VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR})
target_link_libraries(ifelab_core PRIVATE ifelab_internal)
target_compile_features(ifelab_core INTERFACE cxx_std_17)
target_include_directories(ifelab_core INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
