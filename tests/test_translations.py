import string

import pytest

from sangis_core.i18n import _, using_language
from tools import translations

MESSAGES = translations.messages()


def fields(text):
    return {(name, spec) for _text, name, spec, _conversion in string.Formatter().parse(text) if name}


@pytest.mark.parametrize("name", sorted(MESSAGES))
def test_catalogue_translates_every_message_with_the_same_fields(name):
    catalogue = translations.translations(name)
    assert set(catalogue) == MESSAGES[name], "run `make translations`"
    assert [text for text in catalogue if fields(text) != fields(catalogue[text])] == []


def test_every_translation_is_found():
    with using_language("pt-BR"):
        assert {text: _(text) for text in translations.translations()} == translations.translations()


def test_a_message_has_one_translation():
    everywhere = translations.translations()
    differing = {
        (name, message)
        for name in MESSAGES
        for message, text in translations.translations(name).items()
        if text != everywhere[message]
    }
    assert differing == set()


def test_portuguese_takes_decimal_commas_in_numbers_only():
    with using_language("pt-BR"):
        assert _("must be at least {limit:g}, found {value:g}.", limit=0.5, value=0.25) == (
            "deve ser no mínimo 0,5; encontrado 0,25."
        )
        assert _("'{cell}' is not a number.", cell="1.2.3") == "'1.2.3' não é um número."
