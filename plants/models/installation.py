from django.db import models


class Installation(models.Model):
    """The one row that says how this database began: claimed by an administrator, or as a demo."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    demo = models.BooleanField(default=False)

    def __str__(self) -> str:
        return "demo" if self.demo else "live"

    @classmethod
    def is_demo(cls) -> bool:
        return cls.objects.filter(demo=True).exists()
