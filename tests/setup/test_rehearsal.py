import re

from tests.setup.helpers import damage, database, dump, names, sql
from tests.support import mails
from tests.support.club import CLAIMED, SUNDAY, UNOFFICIAL, kinds, simulated, to_entrants


def rehearse(club, now=SUNDAY, status=0):
    return club.run("tick", "--now", now, "--rehearse", club.folder / "trial", status=status).output


def test_replies_go_to_the_folder_and_the_real_tick_still_answers_all(club):
    club.send_log("YU1AB")
    club.send_log("YU1CD", subject="my log")
    assert "Mails read: 2" in rehearse(club)
    assert (club.smtp.connections, club.data.exists()) == (0, False)
    [accepted] = (club.folder / "trial").glob("*-accepted-yu1ab*.eml")
    assert mails.read(accepted.read_bytes())["To"] == "yu1ab@example.org"
    readable = accepted.with_suffix(".txt").read_text("utf-8")
    assert readable.startswith("To: yu1ab@example.org\nSubject: Re: YU1AB SO\n\n")
    real = to_entrants(club.tick(SUNDAY))
    assert kinds(real) == {"accepted": 1, "rejected": 1}
    # With no database yet, the rehearsal signed its buttons with a key of its own.
    texts = (real[0].text, readable.partition("\n\n")[2])
    assert len({re.sub(r"[A-Z2-7]{16,}", "", text).strip() for text in texts}) == 1


def test_a_rehearsal_of_the_results_neither_uploads_nor_remembers(club):
    club.configure(end='[site]\nfolder = "www"\ncommand = "echo >> uploads"')
    simulation = simulated()
    club.send_all(simulation)
    club.tick(CLAIMED)

    def real_state():
        files = (club.folder / "www", club.data / "backups")
        return dump(database(club)), [sorted(each.rglob("*")) for each in files], (club.folder / "uploads").read_text()

    before = real_state()
    rehearse(club, UNOFFICIAL)
    assert (real_state(), club.new_mail()) == (before, [])
    assert len(list((club.folder / "trial").glob("*-report-*.eml"))) == len(simulation.logs)
    assert not list((club.folder / "trial").glob("*-accepted-*"))
    assert (club.folder / "trial/site/yu-kt-maraton/2017-03-10/index.html").is_file()
    assert not list((club.folder / "trial").rglob("*.sqlite"))
    assert kinds(club.tick(UNOFFICIAL))["report"] == len(simulation.logs)


def test_a_second_rehearsal_keeps_the_first(club):
    club.send_log()
    rehearse(club)
    rehearse(club)
    assert len(list((club.folder / "trial").glob("*-accepted-*.eml"))) == 2


def test_the_real_site_is_never_its_folder(club):
    club.configure(end='[site]\nfolder = "trial/site"')
    assert "the real site" in rehearse(club, status=1)
    assert names(club.folder) == ["config.toml"]


def test_a_fault_of_the_database_names_the_real_one(club):
    club.tick(SUNDAY)
    damage(database(club))
    assert f"{database(club)} is damaged" in rehearse(club, status=1)
    sql(database(club), "UPDATE alembic_version SET version_num = '9999'")
    assert f"{database(club)} was written by a newer" in rehearse(club, status=2)
