import os

import pytest

import fasthomotopy as fh
from fasthomotopy import threads

V1 = "sys/fs/cgroup/cpu/job/cpu.cfs_"


@pytest.mark.parametrize(
    ("groups", "files", "expected"),
    [
        ("0::/", {"sys/fs/cgroup/cpu.max": "150000 100000"}, 2),
        ("0::/", {"sys/fs/cgroup/cpu.max": "max 100000"}, None),
        ("0::/not/mounted", {"sys/fs/cgroup/cpu.max": "20000 100000"}, 1),
        ("0::/a/b", {"sys/fs/cgroup/a/cpu.max": "300000 100000", "sys/fs/cgroup/a/b/cpu.max": "800000 100000"}, 3),
        ("4:cpu,cpuacct:/job\n3:memory:/", {f"{V1}quota_us": "400000", f"{V1}period_us": "100000"}, 4),
        ("4:cpu,cpuacct:/job", {f"{V1}quota_us": "-1", f"{V1}period_us": "100000"}, None),
        ("nonsense", {"sys/fs/cgroup/cpu.max": ""}, None),
    ],
)
def test_cpu_quota(tmp_path, groups, files, expected):
    for name, text in {"proc/self/cgroup": groups, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert threads.cpu_quota(str(tmp_path)) == expected


def test_the_quota_bounds_the_default_but_not_a_choice(monkeypatch):
    monkeypatch.delenv("FASTHOMOTOPY_THREADS", raising=False)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(threads, "cpu_quota", lambda: 3)
    assert fh.get_threads() == 3
    monkeypatch.setenv("FASTHOMOTOPY_THREADS", "8")
    assert fh.get_threads() == 8
