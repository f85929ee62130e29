find_package(Qt5 5.15 REQUIRED GLOBAL COMPONENTS Widgets Svg)
find_package(VTK 9 REQUIRED GLOBAL COMPONENTS CommonCore CommonDataModel FiltersCore GUISupportQt InteractionStyle
    RenderingCore RenderingOpenGL2)

ifelab_sources(sources document style math views tools panels studies window)
add_library(ifelab_ui STATIC ${sources} ${PROJECT_SOURCE_DIR}/resources/icons.qrc)
ifelab_target(ifelab_ui)
ifelab_precompile(ifelab_ui <QtWidgets>)
set_target_properties(ifelab_ui PROPERTIES AUTOMOC ON AUTORCC ON AUTOGEN_ORIGIN_DEPENDS OFF)
target_compile_definitions(ifelab_ui PUBLIC QT_DISABLE_DEPRECATED_BEFORE=0x050F00)
# The window does no numerics, and builds in half the time without the last optimisations.
target_compile_options(ifelab_ui PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(ifelab_ui PUBLIC ifelab_internal Qt5::Widgets ${VTK_LIBRARIES} PRIVATE Qt5::Svg)
vtk_module_autoinit(TARGETS ifelab_ui MODULES ${VTK_LIBRARIES})
