<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented response in the shape of DNB's OAI-PMH service: one record and one deletion. -->
<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">
  <responseDate>2026-01-21T05:00:00Z</responseDate>
  <request verb="ListRecords" metadataPrefix="MARC21-xml">https://example.org/oai</request>
  <ListRecords>
    <record>
      <header>
        <identifier>oai:dnb.de/authorities/199990012X</identifier>
        <datestamp>2026-01-20T09:00:00Z</datestamp>
      </header>
      <metadata>
        <record xmlns="http://www.loc.gov/MARC21/slim" type="Authority">
          <leader>00000nz  a2200000nc 4500</leader>
          <controlfield tag="001">199990012X</controlfield>
          <controlfield tag="003">DE-101</controlfield>
          <controlfield tag="005">20260120100000.0</controlfield>
          <controlfield tag="008">260120n||aznnnaabn           | ana    |c</controlfield>
          <datafield tag="035" ind1=" " ind2=" "><subfield code="a">(DE-588)199990012X</subfield></datafield>
          <datafield tag="042" ind1=" " ind2=" "><subfield code="a">gnd1</subfield></datafield>
          <datafield tag="043" ind1=" " ind2=" "><subfield code="c">XA-DE-NI</subfield></datafield>
          <datafield tag="075" ind1=" " ind2=" "><subfield code="b">g</subfield><subfield code="2">gndgen</subfield></datafield>
          <datafield tag="075" ind1=" " ind2=" "><subfield code="b">gik</subfield><subfield code="2">gndspec</subfield></datafield>
          <datafield tag="079" ind1=" " ind2=" "><subfield code="a">g</subfield><subfield code="q">f</subfield></datafield>
          <datafield tag="151" ind1=" " ind2=" "><subfield code="a">Neu Öhrenbrück</subfield></datafield>
        </record>
      </metadata>
    </record>
    <record>
      <header status="deleted">
        <identifier>oai:dnb.de/authorities/1999900073</identifier>
        <datestamp>2026-01-20T11:30:00Z</datestamp>
      </header>
    </record>
  </ListRecords>
</OAI-PMH>
