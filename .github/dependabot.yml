version: 2
updates:
  - package-ecosystem: npm
    directories: [/, /test/outside/typescript-client, /test/runtime/tools]
    schedule:
      interval: weekly
    # The lowest CDK that users may have is a promise, so a range that still fits is left alone.
    versioning-strategy: increase-if-necessary
    groups:
      aws-sdk:
        patterns: ["@aws-sdk/*", "@smithy/*"]
      aws-cdk:
        patterns: [aws-cdk, aws-cdk-lib, cdk-nag, constructs]
    ignore:
      # These follow the function's runtime, nodejs24.x.
      - dependency-name: node
        update-types: ["version-update:semver-major"]
      - dependency-name: "@types/node"
        update-types: ["version-update:semver-major"]
  - package-ecosystem: github-actions
    directory: /
    schedule:
      interval: weekly
    groups:
      actions:
        patterns: ["*"]
