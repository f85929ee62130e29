# Each file of the folders is a suite, which CTest runs under the name that the file registers.
function(ifelab_test_program target)
    cmake_parse_arguments(PARSE_ARGV 1 given "" "" "FOLDERS;LAUNCHER")
    ifelab_sources(sources ${given_FOLDERS})
    add_executable(${target} ${sources})
    ifelab_target(${target})
    ifelab_join_folders(${target})
    set_target_properties(${target} PROPERTIES AUTOMOC ON AUTOGEN_ORIGIN_DEPENDS OFF)
    target_compile_options(${target} PRIVATE -O0) # the time goes into the library, and optimising these is dear
    target_link_libraries(${target} PRIVATE ifelab_allocator ${qt}::Test)
    foreach(source IN LISTS sources)
        file(STRINGS ${source} line REGEX "^const Registration<")
        if(line MATCHES "\"(.+)\"")
            add_test(NAME ${CMAKE_MATCH_1} COMMAND ${given_LAUNCHER} $<TARGET_FILE:${target}> ${CMAKE_MATCH_1})
            set_tests_properties(${CMAKE_MATCH_1} PROPERTIES ENVIRONMENT QTEST_FUNCTION_TIMEOUT=3600000 TIMEOUT 7200)
        endif()
    endforeach()
endfunction()

ifelab_test_program(ifelab-core-tests FOLDERS core papers cli)
ifelab_precompile(ifelab-core-tests <QTest>)
find_package(TBB REQUIRED)
target_link_libraries(ifelab-core-tests PRIVATE TBB::tbb) # to run more threads than there are cores
target_compile_definitions(ifelab-core-tests PRIVATE IFELAB_CLI="$<TARGET_FILE:ifelab-cli>")
add_dependencies(ifelab-core-tests ifelab-cli)

foreach(name solves drag)
    add_executable(ifelab-bench-${name} benchmarks/${name}.cpp)
    ifelab_target(ifelab-bench-${name})
    target_link_libraries(ifelab-bench-${name} PRIVATE ifelab_allocator)
endforeach()

if(IFELAB_GUI)
    set(under_xvfb ${CMAKE_CURRENT_SOURCE_DIR}/support/on-own-screen)
    ifelab_test_program(ifelab-window-tests FOLDERS ui LAUNCHER ${under_xvfb})
    ifelab_precompile(ifelab-window-tests <QTest> <QtWidgets>)
    target_link_libraries(ifelab-window-tests PRIVATE ifelab_ui VTK::IOXML) # which reads our exports
    target_compile_definitions(ifelab-window-tests PRIVATE IFELAB_WINDOW="$<TARGET_FILE:ifelab>")
    add_dependencies(ifelab-window-tests ifelab)
    find_package(X11)
    if(TARGET X11::Xtst)
        add_executable(ifelab-bench-pointer benchmarks/pointer.cpp)
        ifelab_target(ifelab-bench-pointer)
        target_compile_options(ifelab-bench-pointer PRIVATE -O0)
        target_link_libraries(ifelab-bench-pointer PRIVATE ifelab_allocator ifelab_ui ${qt}::Test X11::Xtst X11::X11)
    endif()
    foreach(factor 1.25 2)
        add_test(NAME window-at-scale-${factor} COMMAND ${under_xvfb} env QT_SCALE_FACTOR=${factor}
            $<TARGET_FILE:ifelab-window-tests> window-pictures pickingFindsTheCellUnderThePointer aJumpIsSharp)
    endforeach()
endif()

if(IFELAB_PYTHON)
    add_test(NAME python COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/python)
    set_tests_properties(python PROPERTIES
        ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;IFELAB_CLI=$<TARGET_FILE:ifelab-cli>")
    if(IFELAB_GUI)
        target_compile_definitions(ifelab-window-tests PRIVATE IFELAB_PYTHON="${Python_EXECUTABLE}")
    endif()
endif()

add_test(NAME package COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/check ${PROJECT_BINARY_DIR} ${CMAKE_CXX_COMPILER}
    ${Python_EXECUTABLE})
set_tests_properties(package PROPERTIES LABELS package)
