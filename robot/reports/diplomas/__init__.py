"""Diplomas as PDF, the mail that carries them, and the committee's list of prizes."""

from robot.reports.diplomas.letters import diploma_letter, prize_letter
from robot.reports.diplomas.sheet import diploma_pdf, diplomas_pdf, public_diploma_pdf
from robot.reports.diplomas.signer import Signer, signer_of

__all__ = ["Signer", "diploma_letter", "diploma_pdf", "diplomas_pdf", "prize_letter", "public_diploma_pdf", "signer_of"]
