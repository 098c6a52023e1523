import doctest
import shutil

import sigcodec


def test_the_examples_of_the_docs_hold(repository, tmp_path, monkeypatch):
    shutil.copytree(repository / "samples", tmp_path / "samples")
    monkeypatch.chdir(tmp_path)
    page = doctest.testfile(str(repository / "docs/python.md"), module_relative=False)
    for failed, attempted in page, doctest.testmod(sigcodec):
        assert attempted > 0
        assert failed == 0


def test_the_released_examples_still_hold(repository, tmp_path, monkeypatch):
    shutil.copytree(repository / "samples", tmp_path / "samples")
    monkeypatch.chdir(tmp_path)
    examples = repository / "conformance/tests/release/0605566/python.txt"
    failed, attempted = doctest.testfile(str(examples), module_relative=False)
    assert attempted > 0
    assert failed == 0
