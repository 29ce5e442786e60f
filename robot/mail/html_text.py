from scoring.formats.documents.html import mail_text

html_to_text = mail_text
