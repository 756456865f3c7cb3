- name: Manual
  href: ../../docs/README.md
- name: API reference
  href: ../../artifacts/docs-input/metadata/
