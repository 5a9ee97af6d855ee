cpp = meson.get_compiler('cpp')
msvc = cpp.get_argument_syntax() == 'msvc'
includes = include_directories('.', '../src/bootjack/include')

# A fused multiply-add rounds differently, and seeded results must not depend on the processor.
common_args = msvc ? ['/fp:precise', '/utf-8'] : ['-ffp-contract=off', '-fno-math-errno', '-fno-trapping-math']
if msvc and cpp.get_id() != 'msvc'
  # To clang-cl, /fp:precise allows fusing within an expression.
  common_args = ['/clang:-ffp-contract=off', '/utf-8']
endif

targets = {'baseline': []}
if host_machine.cpu_family() == 'x86_64'
  common_args += '-DBOOTJACK_X86'
  # Skylake-family microcode slows any loop whose jump crosses a 32-byte boundary.
  common_args += cpp.first_supported_argument(
    '-mbranches-within-32B-boundaries',
    '-Wa,-mbranches-within-32B-boundaries',
  )
  targets += {
    'avx2': msvc ? ['/arch:AVX2'] : ['-mavx2'],
    'avx512': msvc ? ['/arch:AVX512'] : ['-mavx512f', '-mavx512dq', '-mavx512bw', '-mavx512vl'],
  }
elif host_machine.cpu_family() == 'aarch64' and host_machine.endian() == 'little'
  common_args += '-DBOOTJACK_ARM'
  targets += {'neon': []}
endif

target_kernels = []
foreach name, args : targets
  target_kernels += static_library(
    name,
    'simd/kernels.cpp',
    cpp_args: common_args + args + [f'-DBOOTJACK_TARGET_@name@', f'-DBOOTJACK_TABLE=@name@_kernels'],
    include_directories: includes,
    gnu_symbol_visibility: 'hidden',
    pic: true,
  )
endforeach

# Nothing here depends on Python, so a compiler's cache can serve every Python from one build.
kernels = static_library(
  'kernels',
  files(
    'data/clusters.cpp',
    'data/groups.cpp',
    'data/sample.cpp',
    'dependence/cluster_sizes.cpp',
    'dependence/serial.cpp',
    'evaluation/batch.cpp',
    'evaluation/jackknife.cpp',
    'functional/gram.cpp',
    'functional/panels.cpp',
    'functional/profile.cpp',
    'functional/regrouping.cpp',
    'functional/resampler.cpp',
    'intervals/intervals.cpp',
    'intervals/replicates.cpp',
    'intervals/second_level.cpp',
    'numeric/elementary.cpp',
    'numeric/median.cpp',
    'numeric/noncentral_t.cpp',
    'numeric/normal.cpp',
    'numeric/sort.cpp',
    'percentiles/exact_batch.cpp',
    'percentiles/exact_difference.cpp',
    'percentiles/percentile_batch.cpp',
    'percentiles/simultaneous_ends.cpp',
    'percentiles/table.cpp',
    'percentiles/table_quantiles.cpp',
    'permutation/pairings.cpp',
    'permutation/regrouped.cpp',
    'permutation/reordered.cpp',
    'permutation/variants.cpp',
    'r/binomial.cpp',
    'r/gamma.cpp',
    'r/lecuyer.cpp',
    'r/quantile.cpp',
    'r/rounded.cpp',
    'r/sampling.cpp',
    'r/twister.cpp',
    'r/variates.cpp',
    'random/variates.cpp',
    'runtime/parallel.cpp',
    'schemes/blocks.cpp',
    'schemes/clustered.cpp',
    'schemes/draws.cpp',
    'schemes/multinomial.cpp',
    'schemes/scheme.cpp',
    'schemes/spacings.cpp',
    'simd/dispatch.cpp',
    'split/passes.cpp',
    'split/sketch.cpp',
    'statistics/concordance/separation.cpp',
    'statistics/concordance/spearman.cpp',
    'statistics/gathered.cpp',
    'statistics/measures.cpp',
    'statistics/program/operations.cpp',
    'statistics/program/parts.cpp',
    'statistics/program/program.cpp',
    'statistics/ranks/counts.cpp',
    'statistics/ranks/lane_quantiles.cpp',
    'statistics/ranks/ordered.cpp',
    'statistics/ranks/quantile_plan.cpp',
    'statistics/ranks/quantiles.cpp',
    'statistics/ranks/rank_statistics.cpp',
    'statistics/ranks/robust_means.cpp',
    'statistics/registry.cpp',
    'statistics/regression/coefficients.cpp',
    'statistics/regression/least_squares.cpp',
    'statistics/regression/triangle.cpp',
    'statistics/sums/comoments.cpp',
    'statistics/sums/confusion.cpp',
    'statistics/sums/cross_moments.cpp',
    'statistics/sums/effect_sizes.cpp',
    'statistics/sums/logarithms.cpp',
    'statistics/sums/macro_f1.cpp',
    'statistics/sums/moments.cpp',
    'statistics/sums/pooled_sums.cpp',
    'statistics/sums/prediction_errors.cpp',
    'statistics/sums/weighted_moments.cpp',
    'tolerance/design.cpp',
    'tolerance/noncoverage.cpp',
    'tolerance/published.cpp',
    'tolerance/rule.cpp',
    'tolerance/simulation.cpp',
    'tolerance/trials.cpp',
    'two_sample/row_correlation.cpp',
    'weighted/weighted_errors.cpp',
  ),
  cpp_args: common_args,
  include_directories: includes,
  link_with: target_kernels,
  dependencies: dependency('threads'),
  gnu_symbol_visibility: 'inlineshidden',
  pic: true,
)

# Most of their time goes on pybind11's headers, which one unit compiles only once.
quick_bindings = ['unity=on', 'unity_size=100', 'optimization=0']

py.extension_module(
  '_core',
  files(
    'bindings/data.cpp',
    'bindings/dependence.cpp',
    'bindings/evaluation.cpp',
    'bindings/foreign.cpp',
    'bindings/functional.cpp',
    'bindings/groups.cpp',
    'bindings/interrupt.cpp',
    'bindings/intervals.cpp',
    'bindings/module.cpp',
    'bindings/percentiles.cpp',
    'bindings/permutation.cpp',
    'bindings/r_stream.cpp',
    'bindings/schemes.cpp',
    'bindings/split.cpp',
    'bindings/statistics.cpp',
    'bindings/testing.cpp',
    'bindings/tolerance.cpp',
    'bindings/uniform_bound.cpp',
  ),
  cpp_args: common_args + ['-DBOOTJACK_VERSION="@0@"'.format(meson.project_version())],
  include_directories: includes,
  link_with: kernels,
  dependencies: [dependency('pybind11', include_type: 'system'), dependency('threads')],
  override_options: get_option('quick_bindings') ? quick_bindings : [],
  subdir: 'bootjack',
  install: true,
)
