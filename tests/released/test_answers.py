"""Every released name, flag, JSON key, formula and sheet gives what it gave."""

import contextlib

import pytest

from tests.released import answers, questions
from tests.released.corrections import is_corrected

RELEASED = answers.load()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    with contextlib.chdir(path := tmp_path_factory.mktemp("released")):
        questions.prepare()
    return path


@pytest.mark.parametrize("name", sorted({*RELEASED, *questions.QUESTIONS}))
def test_the_answer_is_as_released(name, folder, monkeypatch):
    monkeypatch.chdir(folder)
    losses = answers.losses(RELEASED[name], questions.QUESTIONS[name]())
    lost = [loss for loss in losses if not is_corrected(name, loss)]
    assert not lost, "\n".join(lost[:30])
