install(TARGETS tao)
