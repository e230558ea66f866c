import { expect, it } from 'vitest';
import { consumers } from './consumers';

it.each([
  ['[tool.pytest.ini_options]\npythonpath = ["src", "../my k"]', ['src', '../my k']],
  ['[tool.pytest.ini_options]\npythonpath = "src ../k"', ['src', '../k']],
  ['[tool.uv.sources]\nk = [{ path = "../k.whl" }]', ['../k.whl']],
  ['[tool.poetry.group.dev.dependencies]\nk = { path = "../k" }', ['../k']],
  ['[tool.mypy]\nmypy_path = "src:$MYPY_CONFIG_FILE_DIR/../k"', ['src', './../k']],
  ['[project]\ndependencies = ["numpy", "k @ {root:uri}/../my%20k ; os_name"]', ['../my k']],
  ['[dependency-groups]\ndev = ["k @ file:///${PROJECT_ROOT}/../100%"]', ['../100%']],
  ['[project]\ndescription = "../k/dist/python"', []],
  ['[project', []],
  ['[tool\npythonpath = ["src", "../k/dist/python"]', ['../k/dist/python']],
])('reads %j', (text, expected) => {
  expect(consumers.mentions({ text, above: () => [] }).map(({ path }) => path)).toEqual(expected);
});

it("finds a requirement among the members of uv's workspace, and by the sources above", () => {
  const text = '[project]\ndependencies = ["My_Lib>=1", "k", "numpy"]';
  const root = '[tool.uv.sources]\nmy-lib.workspace = true\nk.path = "k/dist/python"\nj.path = "j"';
  const all = ['my.lib', 'other'].map((name) => ({
    path: `../${name}`,
    text: `project.name = "${name}"`,
  }));
  const mentions = consumers.mentions({
    text,
    above: () => [{ path: '..', text: root }],
    all: () => all,
  });
  expect(mentions.map(({ path }) => path)).toEqual(['../my.lib', '../k/dist/python']);
});
