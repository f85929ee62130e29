find_package(Qt5 5.15 REQUIRED COMPONENTS Test)

# Each file of the folders is a suite, which CTest runs under the name that the file registers.
function(ifelab_test_program target)
    cmake_parse_arguments(PARSE_ARGV 1 given "" "" "FOLDERS;LAUNCHER")
    ifelab_sources(sources ${given_FOLDERS})
    add_executable(${target} ${sources})
    ifelab_target(${target})
    set_target_properties(${target} PROPERTIES AUTOMOC ON AUTOGEN_ORIGIN_DEPENDS OFF)
    target_compile_options(${target} PRIVATE -O0) # the time goes into the library, and optimising these is dear
    target_link_libraries(${target} PRIVATE ifelab_internal Qt5::Test)
    foreach(source IN LISTS sources)
        file(STRINGS ${source} line REGEX "^const Registration<")
        if(line MATCHES "\"(.+)\"")
            add_test(NAME ${CMAKE_MATCH_1} COMMAND ${given_LAUNCHER} $<TARGET_FILE:${target}> ${CMAKE_MATCH_1})
            set_tests_properties(${CMAKE_MATCH_1} PROPERTIES ENVIRONMENT QTEST_FUNCTION_TIMEOUT=1500000)
        endif()
    endforeach()
endfunction()

ifelab_test_program(ifelab-core-tests FOLDERS core papers cli)
ifelab_precompile(ifelab-core-tests <QTest>)
target_compile_definitions(ifelab-core-tests PRIVATE IFELAB_CLI="$<TARGET_FILE:ifelab-cli>")
add_dependencies(ifelab-core-tests ifelab-cli)

foreach(name solves drag)
    add_executable(ifelab-bench-${name} benchmarks/${name}.cpp)
    ifelab_target(ifelab-bench-${name})
    target_link_libraries(ifelab-bench-${name} PRIVATE ifelab_internal)
endforeach()

# Outside its own configuration it is only compiled, to keep it in step with the library.
if(NOT IFELAB_FUZZ)
    add_library(ifelab-fuzz OBJECT fuzz/scenes.cpp)
    ifelab_target(ifelab-fuzz)
    target_link_libraries(ifelab-fuzz PRIVATE ifelab_internal)
endif()

if(IFELAB_GUI)
    set(under_xvfb xvfb-run -a -s "-screen 0 2800x1600x24 -dpi 96 -noreset")
    ifelab_test_program(ifelab-window-tests FOLDERS ui LAUNCHER ${under_xvfb})
    ifelab_precompile(ifelab-window-tests <QTest> <QtWidgets>)
    find_package(VTK 9 REQUIRED COMPONENTS IOXML) # to read our exports
    target_link_libraries(ifelab-window-tests PRIVATE ifelab_ui VTK::IOXML)
    target_compile_definitions(ifelab-window-tests PRIVATE IFELAB_WINDOW="$<TARGET_FILE:ifelab>")
    add_dependencies(ifelab-window-tests ifelab)
    foreach(factor 1.25 2)
        add_test(NAME window-at-scale-${factor} COMMAND ${under_xvfb} env QT_SCALE_FACTOR=${factor}
            $<TARGET_FILE:ifelab-window-tests> window-pictures pickingFindsTheCellUnderThePointer aJumpIsSharp)
    endforeach()
endif()

add_test(NAME package COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/check ${PROJECT_BINARY_DIR} ${CMAKE_CXX_COMPILER})
set_tests_properties(package PROPERTIES LABELS package)

# Two xvfb-run that start together can choose the same display.
get_property(all_tests DIRECTORY PROPERTY TESTS)
list(FILTER all_tests INCLUDE REGEX "^(window|package)")
set_tests_properties(${all_tests} PROPERTIES RESOURCE_LOCK display)
