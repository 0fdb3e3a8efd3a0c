import os

import pytest

from hosting import capacity

V2 = "0::/pod/app"
V1 = "4:memory:/docker/abc\n2:cpu,cpuacct:/docker/abc\n0::/"


@pytest.fixture(autouse=True)
def a_large_machine(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(os, "sysconf", {"SC_PHYS_PAGES": 2**24, "SC_PAGE_SIZE": 4096}.get)
    for name in ("EPIHEED_MEMORY_MB", "EPIHEED_WORKERS"):
        monkeypatch.delenv(name, raising=False)


@pytest.mark.parametrize(
    ("groups", "files", "expected"),
    [
        ("", {}, (65536, 64)),
        ("0::/", {"memory.max": "max", "cpu.max": "max 100000"}, (65536, 64)),
        ("0::/", {"memory.max": "536870912", "cpu.max": "50000 100000"}, (512, 1)),
        (V2, {"pod/app/memory.max": "max", "pod/memory.max": 2**30, "pod/app/cpu.max": "250000 100000"}, (1024, 3)),
        (
            V1,
            {"memory/memory.limit_in_bytes": 2**29, "cpu/cpu.cfs_quota_us": 2000, "cpu/cpu.cfs_period_us": 1000},
            (512, 2),
        ),
        (
            V1,
            {"memory/memory.limit_in_bytes": 2**63, "cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 1000},
            (65536, 64),
        ),
    ],
)
def test_a_containers_limits_are_found(tmp_path, groups, files, expected):
    for name, text in {"proc/self/cgroup": groups, **{f"sys/fs/cgroup/{k}": v for k, v in files.items()}}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(str(text))
    assert (capacity.megabytes(tmp_path), capacity.cores(tmp_path)) == expected


@pytest.mark.parametrize(
    ("megabytes", "cores", "workers", "spare"),
    [(256, 1, 1, 0), (512, 8, 1, 0), (1024, 8, 2, 0), (2048, 1, 1, 1), (4096, 2, 2, 1), (65536, 64, 8, 1)],
)
def test_the_defaults_fit_the_host(monkeypatch, megabytes, cores, workers, spare):
    monkeypatch.setenv("EPIHEED_MEMORY_MB", str(megabytes))
    monkeypatch.setattr(capacity, "cores", lambda: cores)
    assert (capacity.workers(), capacity.spare_helpers()) == (workers, spare)
    monkeypatch.setenv("EPIHEED_WORKERS", "100")
    assert (capacity.workers(), capacity.spare_helpers()) == (100, 0)
