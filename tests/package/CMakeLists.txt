# A program outside the project, as docs/library.md describes it.
cmake_minimum_required(VERSION 3.25)
project(outside CXX)

if(IFELAB_REPOSITORY)
    set(IFELAB_COMMIT main CACHE STRING "What to fetch from IFELAB_REPOSITORY")
    include(FetchContent)
    FetchContent_Declare(ifelab GIT_REPOSITORY ${IFELAB_REPOSITORY} GIT_TAG ${IFELAB_COMMIT})
    FetchContent_MakeAvailable(ifelab)
else()
    find_package(ifelab 1.0 REQUIRED)
endif()

add_executable(outside outside.cpp)
target_link_libraries(outside PRIVATE ifelab::core)

add_executable(further further.cpp)
target_link_libraries(further PRIVATE ifelab::core)
