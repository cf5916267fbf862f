from django.contrib.auth.hashers import Argon2PasswordHasher


class Argon2(Argon2PasswordHasher):
    """Argon2id as OWASP's Password Storage Cheat Sheet gives it.

    Django's own takes 100 MiB and eight lanes, for each of a small server's 16 threads.
    """

    memory_cost = 19 * 1024
    time_cost = 2
    parallelism = 1
