# A part of the whole build, and for setup.py a project of its own, which builds the library alone.
if(NOT TARGET ifelab_internal)
    cmake_minimum_required(VERSION 3.25)
    project(ifelab-python CXX)
    add_subdirectory(../.. ifelab EXCLUDE_FROM_ALL)
endif()
set(IFELAB_PYTHON_PACKAGE ${PROJECT_BINARY_DIR}/python/ifelab CACHE PATH "The package's folder, which gets the module")

# Unless Python_EXECUTABLE is given: the system's Python, or else the first that can run the package.
function(ifelab_has_scipy result candidate)
    execute_process(COMMAND ${candidate} -c "import scipy" RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
    if(NOT status EQUAL 0)
        set(${result} FALSE PARENT_SCOPE)
    endif()
endfunction()
find_program(Python_EXECUTABLE python3 HINTS /usr/bin VALIDATOR ifelab_has_scipy)
if(NOT Python_EXECUTABLE)
    message(FATAL_ERROR "No python3 has NumPy and SciPy. Install them, or give -DIFELAB_PYTHON=OFF.")
endif()
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 REQUIRED CONFIG)

# The library is linked in, so that a wheel depends on no other file of ours.
Python_add_library(ifelab_python MODULE WITH_SOABI bindings.cpp calls.cpp)
ifelab_target(ifelab_python)
target_compile_features(ifelab_python PRIVATE cxx_std_20)
target_compile_options(ifelab_python PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(ifelab_python PRIVATE ifelab_internal pybind11::headers)
set_target_properties(ifelab_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${IFELAB_PYTHON_PACKAGE}
    CXX_VISIBILITY_PRESET hidden)

if(PROJECT_NAME STREQUAL ifelab)
    # With these links, build/release/python can go on PYTHONPATH.
    file(GLOB files CONFIGURE_DEPENDS src/ifelab/*.py src/ifelab/*.pyi src/ifelab/py.typed)
    file(MAKE_DIRECTORY ${IFELAB_PYTHON_PACKAGE})
    foreach(file IN LISTS files)
        cmake_path(GET file FILENAME name)
        file(CREATE_LINK ${file} ${IFELAB_PYTHON_PACKAGE}/${name} SYMBOLIC COPY_ON_ERROR)
    endforeach()

    set(IFELAB_PYTHON_INSTALL_DIR lib/python3/dist-packages CACHE STRING "Where packages go, below the prefix")
    install(TARGETS ifelab_python DESTINATION ${IFELAB_PYTHON_INSTALL_DIR}/ifelab)
    install(FILES ${files} DESTINATION ${IFELAB_PYTHON_INSTALL_DIR}/ifelab)
    install(FILES example.py DESTINATION ${CMAKE_INSTALL_DATADIR}/ifelab)
endif()
