find_package(CLI11 2.1 REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(TBB 2021.8 REQUIRED)

add_library(ifelab_allocator STATIC allocator.cpp)
ifelab_target(ifelab_allocator)
target_link_libraries(ifelab_allocator PUBLIC ifelab_internal PRIVATE TBB::tbb)

add_library(ifelab_arguments STATIC scene_arguments.cpp)
ifelab_target(ifelab_arguments)
target_link_libraries(ifelab_arguments PUBLIC ifelab_allocator CLI11::CLI11)

ifelab_sources(sources cli)
add_executable(ifelab-cli ${sources})
ifelab_target(ifelab-cli)
ifelab_join_folders(ifelab-cli)
target_link_libraries(ifelab-cli PRIVATE ifelab_arguments nlohmann_json::nlohmann_json)

if(IFELAB_GUI)
    add_executable(ifelab window/main.cpp)
    ifelab_target(ifelab)
    target_link_libraries(ifelab PRIVATE ifelab_arguments ifelab_ui)
endif()
