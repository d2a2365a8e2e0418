"""Write matrices in the layouts of other programs, without any of sdlib's code."""

from io import BytesIO

import numpy as np
import scipy.io
from scipy import sparse


def saved_by(writer, *arguments, **options):
    stream = BytesIO()
    writer(stream, *arguments, **options)
    return stream.getvalue()


def entries(A):
    return [(i, j, float(A[i, j])) for j, i in np.argwhere(A.T)]


def three_columns(A):
    return "".join(f"{i + 1} {j + 1} {value: .16e}\n" for i, j, value in entries(A))


def five_columns(A, labels):
    names = [f"{node},{way}" for node, way in labels]
    return "".join(f"{names[i]}, {names[j]}, {v: .16e}\n" for i, j, v in entries(np.tril(A)))


def dense(A, separator=","):
    return "".join(separator.join(map(repr, row)) + "\n" for row in np.asarray(A, float).tolist())


def boeing(A, style):
    """As ANSYS writes it, as Rutherford–Boeing, or with fields that touch."""
    L, n = sparse.csc_array(np.tril(A)), len(A)
    whole, real, each = {
        "ansys": (14, 25, 1),
        "rutherford": (5, 24, 3),
        "tight": (2 + (n > 11), 23, 3),
    }[style]

    def block(fields):
        return ["".join(fields[k : k + each]) for k in range(0, len(fields), each)]

    parts = [block([f"{k + 1:{whole}}" for k in part]) for part in (L.indptr, L.indices)]
    parts.append(block([f"{v:{real}.16E}".replace("E", "D") for v in L.data]))
    kind, formats = "rsa", f"({each}I{whole})".ljust(16) * 2 + f"(1P,{each}D{real}.16)"
    fifth = []
    if style == "ansys":
        kind, formats = "RSA", "(I14)           (I14)           (d25.15)            (d25.15)"
        fifth = [f"F{1:27}{n:14}"]
        parts.append([f"{0:25.15E}"] * n)
    counts = [sum(map(len, parts)), *map(len, parts)]
    head = ["Stiffness matrix", "".join(f"{count:14}" for count in counts)]
    head += [f"{kind:14}{n:14}{n:14}{L.nnz:14}{0:14}", formats, *fifth]
    return "\n".join([*head, *(line for part in parts for line in part), ""])


def dmig(name, A, labels, size="", free=False):
    text = f"DMIG,{name},0,6,2,0\n" if free else f"DMIG    {name:8}{0:8}{6:8}{2:8}{0:8}{size:24}\n"
    for j, (node, way) in enumerate(labels):
        rows = [(*labels[i], float(A[i, j])) for i in np.flatnonzero(A[: j + 1, j])]
        if free:
            text += "".join(f"DMIG,{name},{node},{way},,{n},{w},{v!r}\n" for n, w, v in rows)
        elif rows:
            text += f"DMIG*   {name:16}{node:16}{way:16}\n"
            text += "".join(
                f"*       {n:16}{w:16}{v:16.9E}\n".replace("E", "D") for n, w, v in rows
            )
    return text


def op4(folder, matrices, **options):
    with np.printoptions():
        from pyyeti.nastran import op4

    op4.write(str(folder / "made.op4"), dict(matrices), **options)
    return (folder / "made.op4").read_bytes()


def matlab(variables, **options):
    return saved_by(scipy.io.savemat, variables, **options)


def matlab_73(variables):
    import h5py

    stream = BytesIO()
    with h5py.File(stream, "w", userblock_size=512) as file:
        for name, A in variables.items():
            if sparse.issparse(A):
                A, item = sparse.csc_array(A), file.create_group(name)
                item["data"], item["ir"], item["jc"] = (
                    A.data,
                    *map(np.uint64, (A.indices, A.indptr)),
                )
                item.attrs["MATLAB_sparse"] = np.uint64(A.shape[0])
            else:
                parts = np.rec.fromarrays([A.real, A.imag], names="real,imag")
                item = file.create_dataset(name, data=(parts if np.iscomplexobj(A) else A).T)
            item.attrs["MATLAB_class"] = np.bytes_("double")
    return (b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM").ljust(512, b"\0") + stream.getvalue()[
        512:
    ]


def labels_for(n):
    return [(10 * (k // 3 + 1), k % 3 + 1) for k in range(n)]


# Each takes a symmetric matrix and a scratch folder.
TEXT = {
    "Matrix Market": lambda A, _: saved_by(scipy.io.mmwrite, sparse.coo_array(A), precision=17),
    "Matrix Market array": lambda A, _: saved_by(scipy.io.mmwrite, A, precision=17),
    "no banner": lambda A, _: (
        f"{len(A)} {len(A)} {len(entries(np.tril(A)))}\n" + three_columns(np.tril(A))
    ),
    "ANSYS": lambda A, _: boeing(A, "ansys"),
    "Rutherford": lambda A, _: boeing(A, "rutherford"),
    "touching fields": lambda A, _: boeing(A, "tight"),
    "Abaqus 3": lambda A, _: three_columns(A),
    "Abaqus 5": lambda A, _: five_columns(A, labels_for(len(A))),
    "CalculiX": lambda A, _: three_columns(np.triu(A)),
    "CSV": lambda A, _: dense(A),
    "savetxt": lambda A, _: saved_by(np.savetxt, A),
    "DMIG": lambda A, _: dmig("KAAX", A, labels_for(len(A)), len(A)),
    "free DMIG": lambda A, _: dmig("K", A, labels_for(len(A)), free=True),
    "text OP4": lambda A, folder: op4(folder, {"KXX": A}, binary=False),
    "sparse text OP4": lambda A, folder: op4(folder, {"KXX": A}, binary=False, sparse="bigmat"),
}
BINARY = {
    "OP4": lambda A, folder: op4(folder, {"KXX": A}),
    "sparse OP4": lambda A, folder: op4(folder, {"KXX": A}, sparse="nonbigmat", endian=">"),
    "MATLAB 4": lambda A, _: matlab({"K": sparse.csc_array(A)}, format="4"),
    "MATLAB 5": lambda A, _: matlab({"K": sparse.csc_array(A)}),
    "MATLAB 5 struct": lambda A, _: matlab({"model": {"title": "mine", "K": A + 0j}}),
    "MATLAB 7": lambda A, _: matlab({"K": A}, do_compression=True),
    "MATLAB 7.3": lambda A, _: matlab_73({"K": A + 0j}),
    "sparse MATLAB 7.3": lambda A, _: matlab_73({"model/K": sparse.csc_array(A)}),
    "npy": lambda A, _: saved_by(np.save, np.asfortranarray(A)),
    "npz": lambda A, _: saved_by(np.savez_compressed, K=A),
    "sparse npz": lambda A, _: saved_by(sparse.save_npz, sparse.csr_array(A)),
}
