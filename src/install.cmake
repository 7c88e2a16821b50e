# `cmake --install`, and the .deb that `cpack` makes of it.
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/qkep)
install(TARGETS qkep EXPORT qkep)
install(EXPORT qkep NAMESPACE qkep:: FILE qkepConfig.cmake DESTINATION ${package_dir})
write_basic_package_version_file(qkepConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/qkepConfigVersion.cmake DESTINATION ${package_dir})

# Relative to the .pc file, so that it holds for any --prefix.
file(RELATIVE_PATH pc_to_include ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(src/lib/api/qkep.pc.in qkep.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/qkep.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# The manual, with all that it links to.
install(FILES README.md LICENSE CITATION.cff DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY configs DESTINATION ${CMAKE_INSTALL_DOCDIR} PATTERN *.h5* EXCLUDE)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR}
        FILES_MATCHING PATTERN *.md PATTERN *.png PATTERN examples/*.py PATTERN __pycache__ EXCLUDE
        PATTERN site EXCLUDE)

if(QKEP_PROGRAM)
  install(TARGETS qkep_program)
  install(FILES docs/qkep.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(DIRECTORY configs DESTINATION ${CMAKE_INSTALL_DATADIR}/qkep PATTERN *.h5* EXCLUDE)
  install(PROGRAMS jobs/slurm.sbatch jobs/pbs.sh DESTINATION ${CMAKE_INSTALL_DATADIR}/qkep/jobs)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The qkep developers")
set(CPACK_PACKAGE_DESCRIPTION
    "Computes post-Newtonian orbits, waveforms and spectra over a survey, on MPI ranks,
into one HDF5 file. Includes the C library libqkep.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
include(CPack)
