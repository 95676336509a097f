"""Made-up files in the two layouts of SINAPI."""

import zipfile

import xlsxwriter

STATES = [
    "AC",
    "AL",
    "AM",
    "AP",
    "BA",
    "CE",
    "DF",
    "ES",
    "GO",
    "MA",
    "MG",
    "MS",
    "MT",
    "PA",
    "PB",
    "PE",
    "PI",
    "PR",
    "RJ",
    "RN",
    "RO",
    "RR",
    "RS",
    "SC",
    "SE",
    "SP",
    "TO",
]
LINK = '=HYPERLINK("#"&CELL("address",OFFSET(Analítico!$B$1,MATCH({0},Analítico!$B:$B,0)-1,3)),{0})'


def write_rows(path, rows):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return str(path)


def old_compositions(path, items, city="FORTALEZA", month="11/2024", charges="ENCARGOS SOCIAIS"):
    """``items`` are {code: (unit, price as text)}."""
    header = ["CODIGO  DA COMPOSICAO", "DESCRICAO DA COMPOSICAO", "UNIDADE", "ORIGEM DE PREÇO", "CUSTO TOTAL"]
    rows = [
        ["PCI.817.01 - CUSTO DE COMPOSIÇÕES - SINTÉTICO     DATA DE EMISSÃO: 14/01/2025"],
        [f"{charges} SOBRE PREÇOS DA MÃO-DE-OBRA: 115,54%(HORA)"],
        [f"ABRANGÊNCIA : NACIONAL    LOCALIDADE  : {city}    DATA DE PREÇO   : {month} REFERÊNCIA"],
        [],
        ["DESCRICAO DA CLASSE", "", "", "", "CODIGO DO AGRUPADOR", "DESCRICAO DO AGRUPADOR", *header],
        [],
    ]
    rows += [[*"abcdef", str(code), f"ITEM {code}", unit, "", brl] for code, (unit, brl) in items.items()]
    return write_rows(path, rows)


def old_inputs(path, items, city="FORTALEZA"):
    rows = [["PRECOS DE INSUMOS"], [], ["MES DE COLETA: 11/2024"], [f"LOCALIDADE: 0400 - {city}"], [], []]
    rows.append(
        ["CODIGO  ", "DESCRICAO DO INSUMO", "UNIDADE DE MEDIDA", "ORIGEM DO PRECO", "PRECO MEDIANO R$"]
    )
    rows += [[code, f"INPUT {code}   ", f"{unit}    ", "CR", brl] for code, (unit, brl) in items.items()]
    return write_rows(path, [*rows, [], ["TOTAL DE INSUMOS : 1"]])


def reference_book(path, compositions, inputs, *, every_state_named=True, analytic_rows=0):
    """Items are {code: (unit, price)}. Each state adds its place in the list; payroll relief takes off 0.50,
    and the sheets without charges 0.75."""
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("Menu").write(0, 0, "SINAPI")
        for ending, regime, less in (
            ("SD", "SEM DESONERAÇÃO", 0),
            ("CD", "COM DESONERAÇÃO", 0.5),
            ("SE", "", 0.75),
        ):
            for kind, items in (("I", inputs), ("C", compositions)):
                sheet = book.add_worksheet(kind + ending)
                sheet.write(1, 0, f"RELATÓRIO - ENCARGOS SOCIAIS {regime}")
                sheet.write_row(2, 0, ["Mês de Referência:", "08/2025"])
                sheet.write_row(3, 0, ["Data de emissão:", "11/09/2025"])
                if kind == "I":
                    names = [
                        "Classificação",
                        "Código do\nInsumo",
                        "Descrição do Insumo",
                        "Unidade",
                        "Origem de\nPreço",
                    ]
                    sheet.write_row(9, 0, names + STATES)
                else:
                    sheet.write_row(
                        8,
                        4,
                        [cell for state in STATES[: 27 if every_state_named else 1] for cell in (state, "")],
                    )
                    sheet.write_row(
                        9,
                        0,
                        [
                            "Grupo",
                            "Código da\nComposição",
                            "Descrição",
                            "Unidade",
                            *["Custo (R$)", "%AS"] * 27,
                        ],
                    )
                for row, (code, (unit, brl)) in enumerate(items.items(), 10):
                    prices = [brl and round(brl + place - less, 2) for place in range(27)]
                    cells = [code, f"INPUT {code}", unit, "C", *prices]
                    if kind == "C":
                        cells = [
                            LINK.format(code),
                            f"ITEM {code}",
                            unit,
                            *(c for each in prices for c in (each, 0.01)),
                        ]
                    sheet.write_row(row, 0, ["Group", *cells])
        sheet = book.add_worksheet("Analítico")
        for row in range(analytic_rows):
            sheet.write_row(
                row, 0, ["Group", row // 6, "INSUMO", row * 7 % 9973, f"INPUT {row % 9973}", "M", row / 997]
            )
    return str(path)


def zipped(path, **members):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("Notas.pdf", "%PDF")
        for name, file in members.items():
            archive.write(file, name)
    return str(path)
