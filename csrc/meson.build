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

py.extension_module(
  '_core',
  files(
    'bindings/batches.cpp',
    'bindings/engine.cpp',
    'bindings/foreign.cpp',
    'bindings/functional.cpp',
    'bindings/groups.cpp',
    'bindings/interrupt.cpp',
    'bindings/intervals.cpp',
    'bindings/module.cpp',
    'bindings/percentiles.cpp',
    'bindings/r_indexed.cpp',
    'bindings/r_stream.cpp',
    'bindings/streams.cpp',
    'bindings/tolerance.cpp',
    'bindings/uniform_bound.cpp',
    'engine/batch.cpp',
    'engine/foreign.cpp',
    'engine/intervals.cpp',
    'engine/jackknife.cpp',
    'engine/measures.cpp',
    'engine/replicates.cpp',
    'engine/sample.cpp',
    'engine/second_level.cpp',
    'functional/gram.cpp',
    'functional/panels.cpp',
    'functional/profile.cpp',
    'functional/regrouping.cpp',
    'functional/resampler.cpp',
    'methods/percentile_batch.cpp',
    'methods/row_correlation.cpp',
    'methods/simultaneous_ends.cpp',
    'methods/table_quantiles.cpp',
    'methods/weighted_errors.cpp',
    'numeric/noncentral_t.cpp',
    'numeric/normal.cpp',
    'numeric/sort.cpp',
    'r/arithmetic.cpp',
    'r/indexed.cpp',
    'r/sampling.cpp',
    'r/twister.cpp',
    'r/variates.cpp',
    'random/variates.cpp',
    'resample/counts.cpp',
    'resample/draws.cpp',
    'resample/multinomial.cpp',
    'resample/ordered.cpp',
    'resample/pooled_sums.cpp',
    'resample/spacings.cpp',
    'runtime/parallel.cpp',
    'simd/dispatch.cpp',
    'statistics/cross_moments.cpp',
    'statistics/lane_quantiles.cpp',
    'statistics/moments.cpp',
    'statistics/quantile_plan.cpp',
    'statistics/quantiles.cpp',
    'statistics/rank_statistics.cpp',
    'statistics/registry.cpp',
    'statistics/robust_means.cpp',
    'statistics/weighted_moments.cpp',
    'tolerance/design.cpp',
    'tolerance/noncoverage.cpp',
    'tolerance/published.cpp',
    'tolerance/rule.cpp',
    'tolerance/simulation.cpp',
    'tolerance/trials.cpp',
  ),
  cpp_args: common_args + ['-DBOOTJACK_VERSION="@0@"'.format(meson.project_version())],
  include_directories: includes,
  link_with: target_kernels,
  dependencies: [dependency('pybind11', include_type: 'system'), dependency('threads')],
  subdir: 'bootjack',
  install: true,
)
