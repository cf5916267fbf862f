from django import template

from events.signoff import mail_trouble

register = template.Library()
register.simple_tag(mail_trouble.seen_by, name="mail_trouble")
