cmake_minimum_required(VERSION 3.21)
project(emulator C)

find_package(tao 0.1 REQUIRED)
add_executable(emulator emulator.c)
target_link_libraries(emulator PRIVATE tao::tao)
