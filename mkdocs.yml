# The manual as a site: `make docs`.
site_name: orbitsweep
site_dir: build/site
use_directory_urls: false
strict: true
theme:
  name: readthedocs
  # It would be fetched from another site.
  highlightjs: false
hooks: [scripts/site_sources.py]
validation:
  omitted_files: warn
  anchors: warn
nav:
  - Home: index.md
  - Start: [install.md, tutorial.md, from-reboundx.md]
  - Tasks:
      - task-stability-map.md
      - task-resonant-capture.md
      - task-transit-times.md
      - task-tides.md
      - task-belt.md
      - task-real-system.md
      - clusters.md
      - examples.md
  - Writing a study: [study-file.md, study-keys.md, expressions.md, tables.md, import.md, limits.md]
  - Physics: [integrators.md, effects.md, spins.md, schedules.md, hierarchies.md, massless-bodies.md]
  - Measures and checks: [chaos.md, transits.md, angles.md, frequencies.md, flags.md, studies.md]
  - Running: [command-line.md, results.md, formats.md, python.md, library.md, gpu.md, glossary.md]
  - Background: [validation.md, performance.md, architecture.md, adding-an-effect.md]
