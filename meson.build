project(
  'bootjack',
  'cpp',
  version: '0.2.0',
  license: 'BSD-3-Clause',
  meson_version: '>=1.2',
  default_options: ['cpp_std=c++17', 'buildtype=release', 'warning_level=3'],
)

py = import('python').find_installation(pure: false)

subdir('csrc')

install_subdir(
  'src/bootjack',
  install_dir: py.get_install_dir(),
  exclude_directories: ['__pycache__'],
)
