# The settings that all our own targets share.
function(ifelab_target target)
    target_include_directories(${target} PRIVATE ${ifelab_SOURCE_DIR})
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wfloat-conversion -Wnon-virtual-dtor
        -Wno-missing-field-initializers $<$<BOOL:${IFELAB_WERROR}>:-Werror>
        # Formulas vectorise only if sqrt need not set errno, and comparisons need not trap.
        -fno-math-errno -fno-trapping-math
        # Else a matrix of zeros becomes a call of calloc, which passes by glibc's fast cache for each thread.
        -fno-builtin-malloc)
    if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
        # False alarms inside std::string (GCC bug 105329) and Eigen's vector loads.
        target_compile_options(${target} PRIVATE -Wno-restrict -Wno-stringop-overflow -Wno-array-bounds)
    endif()
endfunction()

# Eigen and the standard library take half the time of a typical file. Further headers may follow the target.
function(ifelab_precompile target)
    target_precompile_headers(${target} PRIVATE <Eigen/Core> <functional> <map> <memory> <mutex> <optional> <span>
        <stop_token> <string> <vector> ${ARGN})
endfunction()

# Eigen's, Qt's and VTK's headers take most of the time of a file that uses them, so each folder is compiled as one.
function(ifelab_join_folders target)
    if(DEFINED CMAKE_UNITY_BUILD)
        return()
    endif()
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
    get_target_property(sources ${target} SOURCES)
    list(FILTER sources INCLUDE REGEX "\\.cpp$")
    foreach(source IN LISTS sources)
        cmake_path(GET source PARENT_PATH folder)
        cmake_path(GET folder FILENAME name)
        if(name)
            set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${name})
        endif()
    endforeach()
endfunction()

# All the .cpp files below the given folders of the current one.
function(ifelab_sources variable)
    list(TRANSFORM ARGN APPEND /*.cpp OUTPUT_VARIABLE patterns)
    file(GLOB_RECURSE found CONFIGURE_DEPENDS ${patterns})
    set(${variable} ${found} PARENT_SCOPE)
endfunction()

# Fails unless the two macros of a library's header give at least this version.
function(ifelab_require_version name least header major minor)
    file(STRINGS ${header} lines REGEX "^#define +(${major}|${minor}) +[0-9]+")
    list(TRANSFORM lines REPLACE "^#define +[A-Z_]+ +([0-9]+).*" "\\1")
    list(JOIN lines . found)
    if(found VERSION_LESS least)
        message(FATAL_ERROR "ifelab needs ${name} ${least} or later, and ${header} is of version ${found}.")
    endif()
endfunction()
