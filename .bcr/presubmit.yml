bcr_test_module:
  module_path: tests/bazel/smoke
  matrix:
    platform: [ubuntu2204, ubuntu2404]
    bazel: [7.x, 8.x, 9.x]
  tasks:
    run_tests:
      name: Test a design with the released bundle
      platform: ${{ platform }}
      bazel: ${{ bazel }}
      test_targets: ["//..."]
