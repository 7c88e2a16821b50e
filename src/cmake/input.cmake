# Everything that reads what users write, and makes points of it. No MPI, HDF5 or printing.
pkg_check_modules(LIBCONFIG REQUIRED IMPORTED_TARGET libconfig>=1.5)
find_package(Iconv REQUIRED)

add_library(qkep_input STATIC
  src/points/draws.c src/points/points.c src/points/range.c src/points/shuffle.c src/points/sobol.c
  src/study/axes.c src/study/describe.c src/study/detector.c src/study/document.c src/study/draft.c
  src/study/keys.c src/study/mode_list.c src/study/one_point.c src/study/outline.c
  src/study/output.c src/study/paths.c src/study/scanner.c src/study/space.c src/study/study.c
  src/study/time.c src/study/tokens.c src/study/value.c
  src/table/catalogue.c src/table/cells.c src/table/ecsv.c src/table/header.c src/table/heading.c
  src/table/inspect.c src/table/layout.c src/table/noise.c src/table/row_finder.c src/table/rows.c
  src/table/sheet.c
  src/text/buffer.c src/text/lines.c src/text/number.c src/text/source.c src/text/span.c
  src/text/spelling.c)
target_link_libraries(qkep_input PUBLIC qkep_core PRIVATE PkgConfig::LIBCONFIG Iconv::Iconv)
