# AFESIM_SANITIZE: everything in this build stops at the first finding of ASan or UBSan.
set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
add_compile_options(${sanitizers} -fno-omit-frame-pointer)
add_link_options(${sanitizers})
# ASan cannot see an index that is past a container's end, but still inside its owner's memory.
add_compile_definitions(_GLIBCXX_ASSERTIONS)
