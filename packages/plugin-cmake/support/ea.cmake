# CMake functions for Eä kernels: ea_add_kernel, ea_import and ea_install.

if(CMAKE_VERSION VERSION_LESS 3.20)
  message(FATAL_ERROR "Eä's bindings need CMake 3.20 or later, and this is ${CMAKE_VERSION}")
endif()
cmake_policy(VERSION 3.20)

# ea_import(<name> <folder> <header> <library> [WINDOWS <library>] [MACOS <library>])
#
# Defines the target ea::<name> for a header and its library, both given relative to <folder>. An
# archive is linked. A shared library is not: the header loads it privately, so that its exports
# clash with nothing.
function(ea_import name folder header library)
  cmake_parse_arguments(PARSE_ARGV 4 on "" "WINDOWS;MACOS" "")
  if(CMAKE_SYSTEM_NAME STREQUAL "Windows" AND DEFINED on_WINDOWS)
    set(library "${on_WINDOWS}")
  elseif(CMAKE_SYSTEM_NAME STREQUAL "Darwin" AND DEFINED on_MACOS)
    set(library "${on_MACOS}")
  endif()
  # The system resolves a symbolic link before it follows a `..`, and CMake does not.
  file(REAL_PATH "${folder}" folder)
  cmake_path(ABSOLUTE_PATH header BASE_DIRECTORY "${folder}" NORMALIZE)
  cmake_path(ABSOLUTE_PATH library BASE_DIRECTORY "${folder}" NORMALIZE)
  if(TARGET ea::${name})
    get_target_property(other ea::${name} EA_HEADER)
    if(NOT other STREQUAL header)
      message(FATAL_ERROR "two modules are called `${name}`: ${other} and ${header}")
    endif()
    return()
  endif()

  cmake_path(GET header PARENT_PATH includes)
  cmake_path(GET library PARENT_PATH libraries)
  if(NOT libraries MATCHES "^[A-Za-z0-9_/.+ -]*$")
    # A definition passes through a build file and a shell on its way into a string literal.
    string(HEX "${libraries}" libraries)
    string(REGEX REPLACE "(..)" "\\\\x\\1" libraries "${libraries}")
  endif()
  add_library(ea::${name} INTERFACE IMPORTED GLOBAL)
  set_target_properties(ea::${name} PROPERTIES
    INTERFACE_INCLUDE_DIRECTORIES "${includes}"
    EA_HEADER "${header}"
    EA_LIBRARY "${library}")
  # Before 3.22, CMake refuses a feature of a language that the project has not enabled.
  get_property(languages GLOBAL PROPERTY ENABLED_LANGUAGES)
  if(CMAKE_VERSION VERSION_GREATER_EQUAL 3.22 OR "CXX" IN_LIST languages OR NOT "C" IN_LIST languages)
    set_property(TARGET ea::${name} PROPERTY INTERFACE_COMPILE_FEATURES cxx_std_20)
  endif()
  if(library MATCHES "\\.lib$")
    set_property(TARGET ea::${name} PROPERTY INTERFACE_LINK_LIBRARIES "${library}")
  elseif(library MATCHES "\\.a$")
    set_property(TARGET ea::${name} PROPERTY INTERFACE_LINK_LIBRARIES "${library}" m)
  else()
    set_target_properties(ea::${name} PROPERTIES
      INTERFACE_COMPILE_DEFINITIONS "EA_LIBRARY_DIR_${name}=\"${libraries}\""
      INTERFACE_LINK_LIBRARIES "${CMAKE_DL_LIBS}")
  endif()
  # MSVC has no #include_next.
  if(NOT MSVC)
    _ea_keep_hidden_header(${name} "${includes}")
  endif()
endfunction()

# Has the C header of `png.ea` bring in the system's <png.h>, which it hides. An installed copy of the
# module's own header must stay hidden, as the two would define the same functions.
function(_ea_keep_hidden_header name includes)
  list(TRANSFORM CMAKE_PREFIX_PATH APPEND /include OUTPUT_VARIABLE folders)
  foreach(folder IN LISTS
      folders CMAKE_C_IMPLICIT_INCLUDE_DIRECTORIES CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES)
    if(NOT EXISTS "${folder}/${name}.h")
      continue()
    endif()
    file(REAL_PATH "${folder}" folder)
    file(READ "${folder}/${name}.h" start LIMIT 100)
    if(NOT start MATCHES "@ea/plugin-c")
      set_property(TARGET ea::${name} APPEND PROPERTY
        INTERFACE_COMPILE_DEFINITIONS EA_INCLUDE_NEXT_${name})
      return()
    elseif(NOT folder STREQUAL includes)
      return()
    endif()
  endforeach()
endfunction()

# ea_install(<name>...)
#
# Installs each module's library where a program in bin/ looks for it: in lib/, or a DLL in bin/. Its
# header goes with it, and the package ea_<name>, whose version is ea_<name>_VERSION. A shared library
# is of the component ea_runtime, and all else of ea_development.
function(ea_install)
  foreach(name IN LISTS ARGN)
    if(NOT TARGET ea::${name})
      message(FATAL_ERROR "ea_install: there is no target ea::${name}")
    endif()
    get_target_property(header ea::${name} EA_HEADER)
    get_target_property(library ea::${name} EA_LIBRARY)
    cmake_path(GET library FILENAME file)
    if(IS_SYMLINK "${library}")
      # Installed as a link, it would dangle.
      file(REAL_PATH "${library}" library)
    endif()
    set(folder lib)
    if(file MATCHES "\\.dll$")
      set(folder bin)
    endif()
    if(file MATCHES "\\.(a|lib)$")
      install(FILES "${library}" DESTINATION lib RENAME "${file}" COMPONENT ea_development)
    else()
      install(PROGRAMS "${library}" DESTINATION ${folder} RENAME "${file}" COMPONENT ea_runtime)
    endif()
    install(FILES "${header}" DESTINATION include COMPONENT ea_development)
    # There is a header for C only with that plugin, and it keeps clear of the system's names.
    string(REGEX REPLACE "\\.hpp$" "" stem "${header}")
    install(FILES "${stem}.h" "${stem}_.h" DESTINATION include COMPONENT ea_development OPTIONAL)

    set(config "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/ea_${name}Config.cmake")
    file(WRITE "${config}"
      "include(\"\${CMAKE_CURRENT_LIST_DIR}/ea.cmake\")\n"
      "ea_import(${name} \"\${CMAKE_CURRENT_LIST_DIR}\" "
      "\"../../../include/${name}.hpp\" \"../../../${folder}/${file}\")\n")
    _ea_write_version(version_file ${name})
    install(FILES "${config}" ${version_file} "${CMAKE_CURRENT_FUNCTION_LIST_FILE}"
      DESTINATION "lib/cmake/ea_${name}" COMPONENT ea_development)
  endforeach()
endfunction()

# Sets <variable> to the file from which find_package learns the module's version, if it has one.
function(_ea_write_version variable name)
  set(version "${ea_${name}_VERSION}")
  set(file "")
  if(version MATCHES "^[0-9]+\\.[0-9][0-9A-Za-z.+-]*$")
    # As in semver, a minor version may break a package that is not yet at 1.0.
    set(rule SameMajorVersion)
    if(version MATCHES "^0\\.")
      set(rule SameMinorVersion)
    endif()
    set(file "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/ea_${name}ConfigVersion.cmake")
    include(CMakePackageConfigHelpers)
    write_basic_package_version_file("${file}"
      VERSION "${version}" COMPATIBILITY ${rule} ARCH_INDEPENDENT)
  elseif(NOT version STREQUAL "")
    message(WARNING "ea_${name} gets no version, as `${version}` is not one such as 1.2.0")
  endif()
  set(${variable} "${file}" PARENT_SCOPE)
endfunction()

# ea_add_kernel(<name> SOURCE <file.ea> [CPU <level>...] [OPT_LEVEL <n>] [LINK dynamic|static]
#               [PLATFORM <name>] [AVX512] [DOTPROD] [I8MM] [FP16] [STRICT] [NO_INSTALL])
#
# Compiles and binds a source with the `ea` command at build time, and defines ea::<name>.
function(ea_add_kernel name)
  cmake_parse_arguments(PARSE_ARGV 1 arg
    "AVX512;DOTPROD;I8MM;FP16;STRICT;NO_INSTALL" "SOURCE;OPT_LEVEL;LINK;PLATFORM" "CPU")
  if(NOT DEFINED arg_LINK)
    set(arg_LINK dynamic)
  endif()
  string(TOLOWER "${arg_LINK}" link)
  if(NOT name MATCHES "^[A-Za-z_][A-Za-z0-9_]*$")
    message(FATAL_ERROR "ea_add_kernel: the name `${name}` is not an identifier")
  elseif(DEFINED arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "ea_add_kernel(${name}): unexpected `${arg_UNPARSED_ARGUMENTS}`")
  elseif(DEFINED arg_KEYWORDS_MISSING_VALUES)
    message(FATAL_ERROR "ea_add_kernel(${name}): ${arg_KEYWORDS_MISSING_VALUES} needs a value")
  elseif(NOT DEFINED arg_SOURCE)
    message(FATAL_ERROR "ea_add_kernel(${name}): SOURCE <file.ea> is required")
  elseif(NOT link MATCHES "^(dynamic|static)$")
    message(FATAL_ERROR "ea_add_kernel(${name}): LINK is `dynamic` or `static`, not `${arg_LINK}`")
  endif()
  _ea_target_flags(flags ${name})
  _ea_find_command()

  set(folder "${CMAKE_CURRENT_BINARY_DIR}/ea_kernels/${name}")
  file(MAKE_DIRECTORY "${folder}")
  file(REAL_PATH "${folder}" folder)
  cmake_path(ABSOLUTE_PATH arg_SOURCE NORMALIZE OUTPUT_VARIABLE source)
  cmake_path(GET source FILENAME file)
  set(named "${source}")
  if(NOT file STREQUAL "${name}.ea")
    # A module is named after its file. Unlike a copy, a link still finds what the source includes.
    set(named "${folder}/${name}.ea")
    file(CREATE_LINK "${source}" "${named}" SYMBOLIC)
  endif()

  set(library "lib${name}.so")
  set(archive "lib${name}.a")
  if(flags MATCHES "^--platform=windows")
    set(library "${name}.dll")
    set(archive "${name}.lib")
  elseif(flags MATCHES "^--platform=macos")
    set(library "lib${name}.dylib")
  endif()
  set(products "${folder}/${name}.hpp" "${folder}/${library}" "${folder}/${name}.ea.json")
  if(link STREQUAL "static")
    set(library "${archive}")
    list(APPEND products "${folder}/${library}")
    list(APPEND flags --static)
  endif()
  set(languages --cpp)
  if(_EA_BINDS_C)
    list(APPEND languages --c)
  endif()
  if(DEFINED arg_CPU)
    list(JOIN arg_CPU "," levels)
    list(APPEND flags "--target=${levels}")
  endif()
  if(DEFINED arg_OPT_LEVEL)
    list(APPEND flags "--opt-level=${arg_OPT_LEVEL}")
  endif()
  foreach(option IN ITEMS avx512 dotprod i8mm fp16 strict)
    string(TOUPPER "${option}" keyword)
    if(arg_${keyword})
      list(APPEND flags "--${option}")
    endif()
  endforeach()

  # For Make, CMake only ever adds to this list, so a deleted include would be out of date for ever.
  set(remembered
    "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/ea_kernel_${name}.dir/compiler_depend.internal")

  # `ea` leaves an unchanged header alone, so an edit to a kernel's body recompiles no C++. That is
  # why the rule's output is a stamp.
  add_custom_command(OUTPUT "${folder}/stamp"
    BYPRODUCTS ${products}
    COMMAND "${EA_COMMAND}" "${named}" --lib --depfile=stamp.d ${flags}
    COMMAND "${EA_COMMAND}" bind "${name}.ea.json" ${languages} --link=${link}
    COMMAND "${CMAKE_COMMAND}" -E rm -f "${remembered}"
    COMMAND "${CMAKE_COMMAND}" -E touch stamp
    DEPENDS "${source}" "${EA_COMMAND}"
    DEPFILE "${folder}/stamp.d"
    WORKING_DIRECTORY "${folder}"
    COMMENT "Building the Eä module ${name}" VERBATIM)
  add_custom_target(ea_kernel_${name} ALL DEPENDS "${folder}/stamp")
  ea_import(${name} "${folder}" "${name}.hpp" "${library}")
  add_dependencies(ea::${name} ea_kernel_${name})
  if(NOT arg_NO_INSTALL)
    ea_install(${name})
  endif()
endfunction()

# Sets <variable> to the flags that make `ea` build for what CMake's toolchain does.
function(_ea_target_flags variable name)
  if(DEFINED arg_PLATFORM)
    set(${variable} "--platform=${arg_PLATFORM}" PARENT_SCOPE)
    return()
  endif()
  set(processor "${CMAKE_SYSTEM_PROCESSOR}")
  if(CMAKE_SYSTEM_NAME STREQUAL "Darwin" AND CMAKE_OSX_ARCHITECTURES)
    set(processor "${CMAKE_OSX_ARCHITECTURES}")
  elseif(CMAKE_SYSTEM_NAME STREQUAL "Windows" AND processor STREQUAL "")
    # The toolchain files for mingw seldom name it.
    set(processor x86_64)
  endif()
  # A cross compiler may have been named with no word on the system.
  set(multiarch "${CMAKE_CXX_LIBRARY_ARCHITECTURE} ${CMAKE_C_LIBRARY_ARCHITECTURE}")
  if(NOT CMAKE_CROSSCOMPILING AND multiarch MATCHES "([a-z0-9_]+)-linux")
    set(processor "${CMAKE_MATCH_1}")
  endif()
  string(TOLOWER "${processor}" architecture)
  string(REGEX REPLACE "^arm64$" aarch64 architecture "${architecture}")
  string(REGEX REPLACE "^amd64$" x86_64 architecture "${architecture}")
  if(NOT "${CMAKE_SYSTEM_NAME} ${architecture}" MATCHES
      "^((Linux|Darwin) (aarch64|x86_64)|Windows x86_64)$" OR CMAKE_SIZEOF_VOID_P EQUAL 4)
    message(FATAL_ERROR "ea_add_kernel(${name}): cannot build for ${CMAKE_SYSTEM_NAME} on "
      "`${processor}`; Eä kernels are for Linux or macOS on x86_64 or aarch64, and Windows on x86_64")
  endif()

  string(REPLACE x86_64 x64 short "${architecture}")
  string(REPLACE aarch64 arm64 short "${short}")
  _ea_uses_musl(uses_musl)
  if(CMAKE_SYSTEM_NAME STREQUAL "Windows")
    set(${variable} --platform=windows-${short} PARENT_SCOPE)
    return()
  elseif(CMAKE_SYSTEM_NAME STREQUAL "Darwin")
    set(${variable} --platform=macos-${short} PARENT_SCOPE)
    return()
  elseif(uses_musl)
    set(${variable} --platform=linux-${short}-musl PARENT_SCOPE)
    return()
  endif()

  set(flags "--target-triple=${architecture}-unknown-linux-gnu")
  # This machine's CPU says nothing of another's, even of the same architecture.
  if(CMAKE_CROSSCOMPILING AND NOT DEFINED arg_CPU)
    string(REPLACE x86_64 x86-64 baseline "${architecture}")
    string(REPLACE aarch64 generic baseline "${baseline}")
    list(APPEND flags "--target=${baseline}")
  endif()
  set(${variable} "${flags}" PARENT_SCOPE)
endfunction()

# Sets <variable> to whether the compiler's target, or a folder of its C library, is named for musl.
function(_ea_uses_musl variable)
  set(${variable} FALSE PARENT_SCOPE)
  foreach(language IN ITEMS C CXX)
    foreach(fact IN ITEMS COMPILER_TARGET IMPLICIT_INCLUDE_DIRECTORIES IMPLICIT_LINK_DIRECTORIES)
      if(CMAKE_${language}_${fact} MATCHES "-linux-musl($|[/;])")
        set(${variable} TRUE PARENT_SCOPE)
      endif()
    endforeach()
  endforeach()
endfunction()

# Sets EA_COMMAND, unless the user has: to the nearest one in a node_modules, or else from PATH.
function(_ea_find_command)
  set(hints "")
  foreach(folder IN ITEMS "${CMAKE_CURRENT_SOURCE_DIR}" "${CMAKE_CURRENT_FUNCTION_LIST_DIR}")
    set(previous "")
    while(NOT folder STREQUAL previous)
      list(APPEND hints "${folder}/node_modules/.bin")
      set(previous "${folder}")
      cmake_path(GET folder PARENT_PATH folder)
    endwhile()
  endforeach()
  find_program(EA_COMMAND ea HINTS ${hints} NO_CMAKE_FIND_ROOT_PATH DOC "The command of @ea/core")

  set(hint "install @ea/core and @ea/plugin-cmake with npm, or set EA_COMMAND")
  if(NOT EA_COMMAND)
    message(FATAL_ERROR "ea_add_kernel cannot find the `ea` command: ${hint}")
  elseif(NOT EA_COMMAND STREQUAL "$CACHE{_EA_CHECKED_COMMAND}")
    # The Eä compiler has the same name, and its bindings check nothing.
    execute_process(COMMAND "${EA_COMMAND}" bind --help OUTPUT_VARIABLE help ERROR_VARIABLE help)
    if(NOT help MATCHES "bind with @ea/plugin-cpp")
      set(found "${EA_COMMAND}")
      unset(EA_COMMAND CACHE)
      message(FATAL_ERROR "${found} is not a working `ea` command with --cpp: ${hint}\n${help}")
    endif()
    string(REGEX MATCH "bind with @ea/plugin-c\n" binds_c "${help}")
    string(STRIP "${binds_c}" binds_c)
    set(_EA_BINDS_C "${binds_c}" CACHE INTERNAL "")
    set(_EA_CHECKED_COMMAND "${EA_COMMAND}" CACHE INTERNAL "")
  endif()
endfunction()
