"""The word lists agree with each other."""

import tomllib
from datetime import date
from pathlib import Path

import pytest

from tests.reading.tables import durations, links, read, warnings
from xlcpm.reading.tables.headers import read_header
from xlcpm.reading.values import vocabulary
from xlcpm.reading.values.dates import readings
from xlcpm.reading.values.text import squash
from xlcpm.reading.values.weeks import read_weekdays

FILES = {
    path.stem: tomllib.loads(path.read_text(encoding="utf-8"))
    for path in Path(vocabulary.__file__).with_name("words").glob("*.toml")
}


@pytest.mark.parametrize("language", sorted(FILES))
def test_each_language_uses_the_meanings_of_english_and_has_the_basics(language):
    own = FILES[language]
    assert [
        (s, meaning)
        for s in own
        for meaning in own[s]
        if meaning not in FILES["en"][s.removeprefix("dotted_")]
    ] == []
    assert {"task", "name", "duration", "predecessors", "successors"} <= set(own["headers"])
    assert {"start", "finish", "actual", "remaining", "percent", "resources"} <= set(own["headers"])
    assert {"hours", "recurring"} <= set(own["side_headers"]) and "status_date" in own["settings"]
    assert own["states"].keys() == FILES["en"]["states"].keys()
    assert FILES["en"]["constraints"].keys() - own["constraints"].keys() <= {
        "must_start",
        "must_finish",
        "finish_by",
    }
    assert len(own["weekdays"]) == 7


def test_no_phrase_has_two_meanings_but_those_that_are_read_by_language():
    meanings = {}
    for own in FILES.values():
        for section in own.keys() - {"weekdays", "link_codes"}:
            for meaning, listed in own[section].items():
                for phrase in listed.split(","):
                    meanings.setdefault((section, squash(phrase)), set()).add(meaning)
    assert {key: found for key, found in meanings.items() if len(found) > 1 or not key[1]} == {}


@pytest.mark.parametrize(
    "headers",
    [
        "Anfang|Fertig stellen|Aktueller Anfang|Ist-Ende|Verbleibende Dauer|% Abgeschlossen|Ressourcennamen",
        "Comienzo|Fecha de término|Comienzo real|Fecha fin real|Duración restante|% completado|Responsable",
        "Début prévu|Date de fin|Début réel|Fin réelle|Durée restante|% achevé|Noms ressources",
        "Inizio|Data di fine|Inizio effettivo|Fine effettiva|Durata rimanente|% completamento|Nomi risorse",
        "Begindatum|Einddatum|Werkelijke begindatum|Werkelijke einddatum|Resterende duur|% voltooid|Wie",
        "Início|Data de término|Início real|Término real|Duração restante|% concluída|Nomes dos recursos",
        "Početak|Datum završetka|Stvarni početak|Stvarni završetak|Preostalo trajanje|% dovršeno|Nositelj",
        "Tgl Mulai|Tanggal Selesai|Mulai Aktual|Selesai Aktual|Sisa Durasi|% Selesai|Penanggung Jawab",
        "Начало|Дата окончания|Фактическое начало|Окончание (факт)|Осталось|% завершения|Исполнитель",
        "開始予定日|終了日|実績開始日|終了実績|残存期間|達成率|担当者",
        "计划开始日期|结束时间|实际开始时间|实际完成时间|剩余工期|完成百分比|资源名称",
        "POCZĄTEK|Data zakończenia|Rozpoczęcie rzeczywiste|Koniec rzecz.|Pozostalo|% wykonania|WŁAŚCICIEL",
        "BAŞLANGIÇ TARİHİ|Bitiş|Fiili Başlangıç|Gerçekleşen Bitiş|Kalan Süre|İlerleme|Kaynak Adları",
        "시작일|완료 날짜|실제 시작 날짜|실제종료일|남은 기간|진행률(%)|담당자",
        "Ngay bat dau|NGÀY KẾT THÚC|Bắt đầu thực tế|Ngày kết thúc thực tế|Còn lại|Tiến độ|Người phụ trách",
    ],
)
def test_the_headers_of_a_plan_under_way(headers):
    fields = ["start", "finish", "actual_start", "actual_finish", "remaining", "percent", "resources"]
    assert [read_header(text).field for text in headers.split("|")] == fields


@pytest.mark.parametrize(
    ("table", "week", "day"),
    [
        ("Lp.|Czas trwania|Poprzedniki\n1|2 dni|brak\n2|1 tydz.|1RR+1 dzień", "pon.-pt.", "3 marca 2027 r."),
        ("Kimlik|Süre|Öncüller\n1|2 gün|yok\n2|1 hafta|1SS+1 gün", "Pzt-Cuma", "3 Mart 2027 Çarşamba"),
        ("번호|기간|선행 작업\n1|2일|없음\n2|1주|1SS+1일", "월~금", "2027년 3월 3일 (수)"),
        (
            "STT|Thời gian (ngày)|Công việc trước\n1|2|không\n2|1 tuần|1SS+1 ngày",
            "Thứ hai đến thứ 6",
            "2027-03-03",
        ),
    ],
)
def test_polish_turkish_korean_and_vietnamese(table, week, day):
    project = read(table)
    assert (durations(project), links(project), warnings(project)) == ({"1": 2, "2": 5}, ["1>2 SS 1"], "")
    assert read_weekdays(week) == set(range(5))
    assert readings(day) == {"": date(2027, 3, 3)}


def test_a_month_that_differs_between_polish_and_croatian_is_not_guessed():
    assert readings("15 listopada 2027") == readings("15 lip 2027") == {}
    assert readings("15. listopada 2027.") == {"": date(2027, 10, 15)}
