cmake_minimum_required(VERSION 3.18)
project(rapid VERSION 1.0.0 LANGUAGES C CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(HDF5 REQUIRED COMPONENTS C HL)
find_package(yaml-cpp REQUIRED)
find_package(fmt REQUIRED)

add_library(rapid_options INTERFACE)
target_include_directories(rapid_options INTERFACE include)
target_compile_options(rapid_options INTERFACE -Wall -Wextra -fno-math-errno -fno-trapping-math)
target_link_libraries(rapid_options INTERFACE OpenMP::OpenMP_CXX)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*/*.cpp)
file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS src/*.simd.cpp)
list(FILTER sources EXCLUDE REGEX "\\.simd\\.cpp$")

# The *.simd.cpp files are compiled once for each instruction set and precision, each time into a namespace of
# their own. The baseline is linked first, so that the linker keeps its copy of any shared inline function.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(wider_sets avx2 avx512)
endif()
set(RAPID_INSTRUCTION_SETS "${wider_sets}" CACHE STRING "Instruction sets to build besides the baseline")
set(flags_avx2 -mavx2 -mfma)
set(flags_avx512 -mavx512f -mavx512dq -mavx512vl -mavx512bw -mfma)

add_library(rapid_core OBJECT ${sources})
target_link_libraries(rapid_core PUBLIC rapid_options fmt::fmt yaml-cpp ${HDF5_C_HL_LIBRARIES} ${HDF5_C_LIBRARIES})
target_include_directories(rapid_core SYSTEM PUBLIC ${HDF5_C_INCLUDE_DIRS})

if(kernel_sources)
foreach(set baseline ${RAPID_INSTRUCTION_SETS})
  string(TOUPPER ${set} upper)
  set_property(SOURCE src/run/kernels.cpp APPEND PROPERTY COMPILE_DEFINITIONS RAPID_HAS_${upper})
  foreach(real double float)
    add_library(${set}_${real} OBJECT ${kernel_sources})
    target_compile_definitions(${set}_${real} PRIVATE RAPID_VARIANT=${set}_${real} RAPID_REAL=${real})
    target_compile_options(${set}_${real} PRIVATE ${flags_${set}} -ffp-contract=fast)
    target_link_libraries(${set}_${real} PRIVATE rapid_options)
    set_target_properties(${set}_${real} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
    list(APPEND kernel_objects $<TARGET_OBJECTS:${set}_${real}>)
  endforeach()
endforeach()
endif()

# Object files, not an archive, to fix the order: the plain code, the baseline, then the wider sets.
add_library(rapid_kernels INTERFACE)
target_sources(rapid_kernels INTERFACE $<TARGET_OBJECTS:rapid_core> ${kernel_objects})

if(EXISTS ${PROJECT_SOURCE_DIR}/src/main.cpp)
  add_executable(rapid src/main.cpp)
  target_link_libraries(rapid PRIVATE rapid_core rapid_kernels)
endif()
