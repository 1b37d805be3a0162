TABLE = "STUDYID,Sexe,Âge\nK,2,30\nL,F,30\n".encode("cp850")


def test_a_table_s_columns_and_codes_can_be_given(writer):
    def post(**more):
        fields = {"column": ["Sexe=SEX", "Âge=AGE"], "code": "SEX:2=F", "encoding": "cp850"}
        data = fields | {"quasi": "SEX,AGE"} | more
        return writer.post("/risk", files={"table": ("t.csv", TABLE)}, data=data)

    assert (post().json()["max"], post(pool="true").json()["max"]) == (1, 0.5)
    assert (post(code="2=F").status_code, post(code="2=F").json()["code"]) == (422, "bad-option")
