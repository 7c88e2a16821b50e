# Run at every build, so that result files name the commit that the program was really built from.
set(commit unknown)
if(EXISTS ${SOURCE}/.git)
  execute_process(COMMAND git -C ${SOURCE} describe --always --dirty --abbrev=12 --exclude=*
                  OUTPUT_VARIABLE found OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  if(found)
    set(commit ${found})
  endif()
endif()
file(CONFIGURE OUTPUT ${OUTPUT} CONTENT [[
#define QK_VERSION "@VERSION@"
#define QK_COMMIT "@commit@"
#define QK_LIBCONFIG_VERSION "@LIBCONFIG@"
#define QK_COMPILER "@COMPILER@"
]] @ONLY)
