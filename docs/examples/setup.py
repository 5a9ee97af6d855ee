from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

import bootjack

include = Path(bootjack.get_include())
extension = Extension("quartile_skew", ["quartile_skew.pyx"], include_dirs=[str(include)])
# Cython finds the .pxd on `sys.path`; the second path serves an editable install too.
setup(ext_modules=cythonize([extension], include_path=[str(include.parents[1])], language_level=3))
