CREATE FUNCTION public.strolch_missing_row(kind text, type text, id text) RETURNS boolean
    LANGUAGE plpgsql
    AS $$ BEGIN
    RAISE 'An element is not there.' USING ERRCODE = 'ST404',
      DETAIL = json_build_object('objectType', kind, 'type', type, 'id', id);
  END $$;
CREATE TABLE public.strolch_audits (
    "position" bigint NOT NULL,
    sequence bigint NOT NULL,
    date bigint NOT NULL,
    realm text NOT NULL,
    id text NOT NULL,
    username text NOT NULL,
    firstname text NOT NULL,
    lastname text NOT NULL,
    action text NOT NULL,
    access_type text NOT NULL,
    element_type text NOT NULL,
    element_sub_type text NOT NULL,
    element_accessed text NOT NULL
);
CREATE SEQUENCE public.strolch_audits_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.strolch_audits_position_seq OWNED BY public.strolch_audits."position";
CREATE TABLE public.strolch_changes (
    realm text NOT NULL COLLATE pg_catalog."C",
    sequence bigint NOT NULL,
    part integer NOT NULL,
    batch text NOT NULL,
    changes text NOT NULL,
    previous text,
    CONSTRAINT the_store_has_format_2_so_upgrade_this_agent CHECK ((previous IS NOT NULL))
);
ALTER TABLE ONLY public.strolch_changes ALTER COLUMN changes SET STORAGE EXTERNAL;
CREATE TABLE public.strolch_elements (
    realm text NOT NULL COLLATE pg_catalog."C",
    kind text NOT NULL COLLATE pg_catalog."C",
    type text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    created_by text NOT NULL,
    updated_by text NOT NULL,
    version bigint NOT NULL,
    created bigint NOT NULL,
    updated bigint NOT NULL,
    content jsonb NOT NULL,
    layout text NOT NULL
)
WITH (fillfactor='80');
CREATE TABLE public.strolch_format (
    version integer NOT NULL
);
CREATE TABLE public.strolch_history (
    "position" bigint NOT NULL,
    sequence bigint NOT NULL,
    deleted integer NOT NULL,
    realm text NOT NULL COLLATE pg_catalog."C",
    kind text NOT NULL COLLATE pg_catalog."C",
    type text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    created_by text NOT NULL,
    updated_by text NOT NULL,
    version bigint NOT NULL,
    created bigint NOT NULL,
    updated bigint NOT NULL,
    content jsonb NOT NULL,
    layout text NOT NULL
);
CREATE SEQUENCE public.strolch_history_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.strolch_history_position_seq OWNED BY public.strolch_history."position";
CREATE TABLE public.strolch_migrations (
    id integer NOT NULL,
    name character varying(255),
    batch integer,
    migration_time timestamp with time zone
);
CREATE SEQUENCE public.strolch_migrations_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.strolch_migrations_id_seq OWNED BY public.strolch_migrations.id;
CREATE TABLE public.strolch_migrations_lock (
    index integer NOT NULL,
    is_locked integer
);
CREATE SEQUENCE public.strolch_migrations_lock_index_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.strolch_migrations_lock_index_seq OWNED BY public.strolch_migrations_lock.index;
CREATE TABLE public.strolch_realms (
    realm text NOT NULL COLLATE pg_catalog."C",
    sequence bigint NOT NULL,
    batch text NOT NULL,
    fenced text[] DEFAULT '{}'::text[] NOT NULL
);
CREATE TABLE public.strolch_roles (
    lock bigint NOT NULL,
    realm text NOT NULL,
    name text NOT NULL,
    heartbeat timestamp with time zone NOT NULL
);
ALTER TABLE ONLY public.strolch_audits ALTER COLUMN "position" SET DEFAULT nextval('public.strolch_audits_position_seq'::regclass);
ALTER TABLE ONLY public.strolch_history ALTER COLUMN "position" SET DEFAULT nextval('public.strolch_history_position_seq'::regclass);
ALTER TABLE ONLY public.strolch_migrations ALTER COLUMN id SET DEFAULT nextval('public.strolch_migrations_id_seq'::regclass);
ALTER TABLE ONLY public.strolch_migrations_lock ALTER COLUMN index SET DEFAULT nextval('public.strolch_migrations_lock_index_seq'::regclass);
INSERT INTO public.strolch_audits VALUES (1, 2, 1798130635012, 'defaultRealm', '1798130635013271862741', 'agent', 'agent', 'agent', 'transaction', 'CREATE', 'Resource', 'Sample', 'größe/1');
INSERT INTO public.strolch_audits VALUES (2, 2, 1798130635012, 'defaultRealm', '1798130635014497504408', 'agent', 'agent', 'agent', 'transaction', 'CREATE', 'Activity', 'Sample', 'job');
INSERT INTO public.strolch_audits VALUES (3, 2, 1798130635012, 'defaultRealm', '1798130635014497504409', 'agent', 'agent', 'agent', 'transaction', 'CREATE', 'Order', 'Sample', 'order');
INSERT INTO public.strolch_audits VALUES (4, 2, 1798130635012, 'defaultRealm', '1798130635015292362564', 'agent', 'agent', 'agent', 'transaction', 'CREATE', 'Resource', 'Book', 'kept');
INSERT INTO public.strolch_audits VALUES (5, 2, 1798130635012, 'defaultRealm', '1798130635015292362565', 'agent', 'agent', 'agent', 'transaction', 'CREATE', 'Resource', 'Book', 'removed');
INSERT INTO public.strolch_audits VALUES (6, 3, 1798130635033, 'defaultRealm', '1798130635033011353459', 'agent', 'agent', 'agent', 'transaction', 'UPDATE', 'Resource', 'Book', 'kept');
INSERT INTO public.strolch_audits VALUES (7, 4, 1798130635050, 'defaultRealm', '1798130635050172896015', 'agent', 'agent', 'agent', 'transaction', 'DELETE', 'Resource', 'Book', 'removed');
INSERT INTO public.strolch_changes VALUES ('$privileges', 2, 0, '848d3c63-cd49-4c1f-a9f0-8f4603149837/1', '{"layouts":["[[\"parameters\",\"Parameters\",\"Parameters\",[[\"json\",\"Json\",\"Text\"]]]]"],"entries":[[0,false,"Resource","users","admin",null,["admin",0,"agent",1798130634865,"agent",1798130634865,0,"{\"bags\":{\"parameters\":{\"json\":\"{\\\"userId\\\":\\\"16cf0daf-840b-4694-b981-68c6c69d824d\\\",\\\"username\\\":\\\"admin\\\",\\\"firstname\\\":\\\"Ada\\\",\\\"lastname\\\":\\\"Admin\\\",\\\"state\\\":\\\"ENABLED\\\",\\\"groups\\\":[],\\\"roles\\\":[\\\"Admin\\\"],\\\"properties\\\":{},\\\"passwordChangeRequested\\\":false,\\\"history\\\":{},\\\"passwordHash\\\":\\\"$PBKDF2WithHmacSHA512,1000,256$e79d6b1efe72ee045a472fa24b0ddc5c7f501b395f835a30411ab237d8b78ed9$89f534d0bd5f061061538c5d4aa3d92b0de96058127d1b4f79a144e981dfddc4\\\"}\"}}}"]],[0,false,"Resource","users","agent",null,["agent",0,"agent",1798130634865,"agent",1798130634865,0,"{\"bags\":{\"parameters\":{\"json\":\"{\\\"userId\\\":\\\"b578a13b-bf13-4179-9f77-fad6fb266eed\\\",\\\"username\\\":\\\"agent\\\",\\\"firstname\\\":\\\"\\\",\\\"lastname\\\":\\\"\\\",\\\"state\\\":\\\"SYSTEM\\\",\\\"groups\\\":[],\\\"roles\\\":[\\\"agent\\\"],\\\"properties\\\":{},\\\"passwordChangeRequested\\\":false,\\\"history\\\":{}}\"}}}"]],[0,false,"Resource","users","guest",null,["guest",0,"agent",1798130634865,"agent",1798130634865,0,"{\"bags\":{\"parameters\":{\"json\":\"{\\\"userId\\\":\\\"7654858d-45e8-4f53-8d78-924f22f5ad05\\\",\\\"username\\\":\\\"guest\\\",\\\"firstname\\\":\\\"\\\",\\\"lastname\\\":\\\"\\\",\\\"state\\\":\\\"ENABLED\\\",\\\"groups\\\":[],\\\"roles\\\":[\\\"Guest\\\"],\\\"properties\\\":{},\\\"passwordChangeRequested\\\":false,\\\"history\\\":{},\\\"passwordHash\\\":\\\"$PBKDF2WithHmacSHA512,1000,256$1ddd112c0d1c9457909691e0126cbd20851023549e6b26366aa23c32a68d102a$612eb09194756ba6b7fb4ab646969f6369695939e2c7b21892c30e8f92051e03\\\"}\"}}}"]],[0,false,"Resource","roles","Admin",null,["Admin",0,"agent",1798130634865,"agent",1798130634865,0,"{\"bags\":{\"parameters\":{\"json\":\"{\\\"name\\\":\\\"Admin\\\",\\\"privileges\\\":[{\\\"name\\\":\\\"Service\\\",\\\"policy\\\":\\\"DefaultPrivilege\\\",\\\"allAllowed\\\":true,\\\"allow\\\":[],\\\"deny\\\":[]},{\\\"name\\\":\\\"Search\\\",\\\"policy\\\":\\\"DefaultPrivilege\\\",\\\"allAllowed\\\":true,\\\"allow\\\":[],\\\"deny\\\":[]}]}\"}}}"]],[0,false,"Resource","roles","Guest",null,["Guest",0,"agent",1798130634865,"agent",1798130634865,0,"{\"bags\":{\"parameters\":{\"json\":\"{\\\"name\\\":\\\"Guest\\\",\\\"privileges\\\":[]}\"}}}"]],[0,false,"Resource","roles","agent",null,["agent",0,"agent",1798130634865,"agent",1798130634865,0,"{\"bags\":{\"parameters\":{\"json\":\"{\\\"name\\\":\\\"agent\\\",\\\"privileges\\\":[{\\\"name\\\":\\\"SystemAction\\\",\\\"policy\\\":\\\"DefaultPrivilege\\\",\\\"allAllowed\\\":true,\\\"allow\\\":[],\\\"deny\\\":[]},{\\\"name\\\":\\\"Service\\\",\\\"policy\\\":\\\"DefaultPrivilege\\\",\\\"allAllowed\\\":true,\\\"allow\\\":[],\\\"deny\\\":[]},{\\\"name\\\":\\\"Search\\\",\\\"policy\\\":\\\"DefaultPrivilege\\\",\\\"allAllowed\\\":true,\\\"allow\\\":[],\\\"deny\\\":[]}]}\"}}}"]],[0,false,"Resource","files","fingerprints",null,["fingerprints",0,"agent",1798130634865,"agent",1798130634865,0,"{\"bags\":{\"parameters\":{\"json\":\"{\\\"users/admin\\\":{\\\"entry\\\":\\\"bmPs8jTnlb2FxrW9UsCimR3+8ivm2J9efCtaLdVGQns=\\\",\\\"password\\\":\\\"ma9oc2uu6Gb1LbKPFuzt/6WNSZ8kFNHN0XfKN5KVnwk=\\\"},\\\"users/guest\\\":{\\\"entry\\\":\\\"B27v/HMHC784il72BoxBSz/peAAXVs7apSjjFFmyeVg=\\\",\\\"password\\\":\\\"ikMdSXTVuw07HbDUFD80ZlRE/Ks2KUfHPHigv4VAhnU=\\\"},\\\"users/agent\\\":{\\\"entry\\\":\\\"5F0SW/hGoaxUL38imxsKuwYvfZntXKbMCwoCQ7Z84S0=\\\",\\\"password\\\":\\\"lcubT4TO/xMsx6h12MGSv0mXAWqTnuZBQcH9YowOhzg=\\\"},\\\"roles/agent\\\":{\\\"entry\\\":\\\"yZ9XL4Rh7cgEAFYqK2rt3s+qNnWc5fCvkOT5ut0NFuA=\\\",\\\"password\\\":\\\"lcubT4TO/xMsx6h12MGSv0mXAWqTnuZBQcH9YowOhzg=\\\"},\\\"roles/Admin\\\":{\\\"entry\\\":\\\"AiQXL1nGpVLBPbxua3aJkNJIKIZhJsnlcKDwQipCXEk=\\\",\\\"password\\\":\\\"lcubT4TO/xMsx6h12MGSv0mXAWqTnuZBQcH9YowOhzg=\\\"},\\\"roles/Guest\\\":{\\\"entry\\\":\\\"wxGYgUT9MQ+yzXIOxGggo9Foq/TwtV+Cl0OwZlZajLM=\\\",\\\"password\\\":\\\"lcubT4TO/xMsx6h12MGSv0mXAWqTnuZBQcH9YowOhzg=\\\"}}\"}}}"]]]}', '');
INSERT INTO public.strolch_changes VALUES ('defaultRealm', 2, 0, '6201879b-431f-4879-b717-f45c328a1ca2/1', '{"layouts":["[[\"parameters\",\"Parameters\",\"Parameters\",[[\"string\",\"String\",\"String\"],[\"text\",\"Text\",\"Text\"],[\"boolean\",\"Boolean\",\"Boolean\"],[\"integer\",\"Integer\",\"Integer\",\"None\",\"kg\",true,2],[\"long\",\"Long\",\"Long\"],[\"float\",\"Float\",\"Float\"],[\"date\",\"Date\",\"Date\"],[\"duration\",\"Duration\",\"Duration\"],[\"strings\",\"Strings\",\"StringList\"],[\"integers\",\"Integers\",\"IntegerList\"],[\"longs\",\"Longs\",\"LongList\"],[\"floats\",\"Floats\",\"FloatList\"]]],[\"relations\",\"Relations\",\"Relations\",[[\"book\",\"Book\",\"String\",\"Resource-Ref\",\"Book\"]]]]","[]","[[\"parameters\",\"Parameters\",\"Parameters\",[[\"quantity\",\"Quantity\",\"Integer\"]]]]"],"entries":[[0,false,"Resource","Sample","größe/1",null,["Every value",0,"agent",1798130635012,"agent",1798130635012,0,"{\"bags\":{\"parameters\":{\"string\":{\"escaped\":\"\\\"a\\\\u0000\\\\ud800\\\"\"},\"text\":\"one\\r\\ntwo\",\"boolean\":true,\"integer\":-1,\"long\":\"9223372036854775807\",\"float\":\"-0.0\",\"date\":-5,\"duration\":\"P1MT2.5S\",\"strings\":[\"a;b\",\"c\"],\"integers\":[1],\"longs\":[\"2\"],\"floats\":[\"NaN\",0.1]},\"relations\":{\"book\":\"kept\"}},\"policies\":{\"Planning\":\"key:Simple\"},\"timedStates\":[{\"id\":\"load\",\"name\":\"Load\",\"type\":\"Float\",\"interpretation\":\"None\",\"uom\":\"t\",\"hidden\":false,\"index\":0,\"values\":[[1000,1.5]]}]}"]],[0,false,"Activity","Sample","job",null,["Job",0,"agent",1798130635012,"agent",1798130635012,1,"{\"bags\":{},\"state\":\"Planned\",\"timeOrdering\":\"Parallel\",\"elements\":[{\"bags\":{},\"objectType\":\"Activity\",\"id\":\"inner\",\"name\":\"Inner\",\"type\":\"Phase\",\"layout\":\"[]\",\"state\":\"Planned\",\"timeOrdering\":\"Series\",\"elements\":[{\"bags\":{\"parameters\":{\"n\":1}},\"objectType\":\"Action\",\"id\":\"cut\",\"name\":\"Cut\",\"type\":\"Use\",\"layout\":\"[[\\\"parameters\\\",\\\"Parameters\\\",\\\"Parameters\\\",[[\\\"n\\\",\\\"N\\\",\\\"Integer\\\"]]]]\",\"state\":\"Planned\",\"resourceType\":\"Sample\",\"resourceId\":\"größe/1\",\"changes\":[{\"time\":1,\"type\":\"StringSet\",\"value\":[\"x\"],\"stateId\":\"tags\",\"inverse\":true}]}]}]}"]],[0,false,"Order","Sample","order",null,["Order",0,"agent",1798130635012,"agent",1798130635012,1,"{\"bags\":{},\"date\":86400000,\"state\":\"Closed\"}"]],[0,false,"Resource","Book","kept",null,["Book kept",0,"agent",1798130635012,"agent",1798130635012,2,"{\"bags\":{\"parameters\":{\"quantity\":1}}}"]],[0,false,"Resource","Book","removed",null,["Book removed",0,"agent",1798130635012,"agent",1798130635012,2,"{\"bags\":{\"parameters\":{\"quantity\":0}}}"]]]}', '');
INSERT INTO public.strolch_changes VALUES ('defaultRealm', 3, 0, '6201879b-431f-4879-b717-f45c328a1ca2/2', '{"layouts":["[[\"parameters\",\"Parameters\",\"Parameters\",[[\"quantity\",\"Quantity\",\"Integer\"]]]]"],"entries":[[0,false,"Resource","Book","kept",["Book kept",0,"agent",1798130635012,"agent",1798130635012,0,"{\"bags\":{\"parameters\":{\"quantity\":1}}}"],["Book kept",1,"agent",1798130635012,"agent",1798130635033,0,"{\"bags\":{\"parameters\":{\"quantity\":2}}}"]]]}', '');
INSERT INTO public.strolch_changes VALUES ('defaultRealm', 4, 0, '6201879b-431f-4879-b717-f45c328a1ca2/3', '{"layouts":["[[\"parameters\",\"Parameters\",\"Parameters\",[[\"quantity\",\"Quantity\",\"Integer\"]]]]"],"entries":[[0,false,"Resource","Book","removed",["Book removed",0,"agent",1798130635012,"agent",1798130635012,0,"{\"bags\":{\"parameters\":{\"quantity\":0}}}"],null]]}', '');
INSERT INTO public.strolch_elements VALUES ('$privileges', 'Resource', 'users', 'admin', 'admin', 'agent', 'agent', 0, 1798130634865, 1798130634865, '{"bags": {"parameters": {"json": "{\"userId\":\"16cf0daf-840b-4694-b981-68c6c69d824d\",\"username\":\"admin\",\"firstname\":\"Ada\",\"lastname\":\"Admin\",\"state\":\"ENABLED\",\"groups\":[],\"roles\":[\"Admin\"],\"properties\":{},\"passwordChangeRequested\":false,\"history\":{},\"passwordHash\":\"$PBKDF2WithHmacSHA512,1000,256$e79d6b1efe72ee045a472fa24b0ddc5c7f501b395f835a30411ab237d8b78ed9$89f534d0bd5f061061538c5d4aa3d92b0de96058127d1b4f79a144e981dfddc4\"}"}}}', '[["parameters","Parameters","Parameters",[["json","Json","Text"]]]]');
INSERT INTO public.strolch_elements VALUES ('$privileges', 'Resource', 'users', 'agent', 'agent', 'agent', 'agent', 0, 1798130634865, 1798130634865, '{"bags": {"parameters": {"json": "{\"userId\":\"b578a13b-bf13-4179-9f77-fad6fb266eed\",\"username\":\"agent\",\"firstname\":\"\",\"lastname\":\"\",\"state\":\"SYSTEM\",\"groups\":[],\"roles\":[\"agent\"],\"properties\":{},\"passwordChangeRequested\":false,\"history\":{}}"}}}', '[["parameters","Parameters","Parameters",[["json","Json","Text"]]]]');
INSERT INTO public.strolch_elements VALUES ('$privileges', 'Resource', 'users', 'guest', 'guest', 'agent', 'agent', 0, 1798130634865, 1798130634865, '{"bags": {"parameters": {"json": "{\"userId\":\"7654858d-45e8-4f53-8d78-924f22f5ad05\",\"username\":\"guest\",\"firstname\":\"\",\"lastname\":\"\",\"state\":\"ENABLED\",\"groups\":[],\"roles\":[\"Guest\"],\"properties\":{},\"passwordChangeRequested\":false,\"history\":{},\"passwordHash\":\"$PBKDF2WithHmacSHA512,1000,256$1ddd112c0d1c9457909691e0126cbd20851023549e6b26366aa23c32a68d102a$612eb09194756ba6b7fb4ab646969f6369695939e2c7b21892c30e8f92051e03\"}"}}}', '[["parameters","Parameters","Parameters",[["json","Json","Text"]]]]');
INSERT INTO public.strolch_elements VALUES ('$privileges', 'Resource', 'roles', 'Admin', 'Admin', 'agent', 'agent', 0, 1798130634865, 1798130634865, '{"bags": {"parameters": {"json": "{\"name\":\"Admin\",\"privileges\":[{\"name\":\"Service\",\"policy\":\"DefaultPrivilege\",\"allAllowed\":true,\"allow\":[],\"deny\":[]},{\"name\":\"Search\",\"policy\":\"DefaultPrivilege\",\"allAllowed\":true,\"allow\":[],\"deny\":[]}]}"}}}', '[["parameters","Parameters","Parameters",[["json","Json","Text"]]]]');
INSERT INTO public.strolch_elements VALUES ('$privileges', 'Resource', 'roles', 'Guest', 'Guest', 'agent', 'agent', 0, 1798130634865, 1798130634865, '{"bags": {"parameters": {"json": "{\"name\":\"Guest\",\"privileges\":[]}"}}}', '[["parameters","Parameters","Parameters",[["json","Json","Text"]]]]');
INSERT INTO public.strolch_elements VALUES ('$privileges', 'Resource', 'roles', 'agent', 'agent', 'agent', 'agent', 0, 1798130634865, 1798130634865, '{"bags": {"parameters": {"json": "{\"name\":\"agent\",\"privileges\":[{\"name\":\"SystemAction\",\"policy\":\"DefaultPrivilege\",\"allAllowed\":true,\"allow\":[],\"deny\":[]},{\"name\":\"Service\",\"policy\":\"DefaultPrivilege\",\"allAllowed\":true,\"allow\":[],\"deny\":[]},{\"name\":\"Search\",\"policy\":\"DefaultPrivilege\",\"allAllowed\":true,\"allow\":[],\"deny\":[]}]}"}}}', '[["parameters","Parameters","Parameters",[["json","Json","Text"]]]]');
INSERT INTO public.strolch_elements VALUES ('$privileges', 'Resource', 'files', 'fingerprints', 'fingerprints', 'agent', 'agent', 0, 1798130634865, 1798130634865, '{"bags": {"parameters": {"json": "{\"users/admin\":{\"entry\":\"bmPs8jTnlb2FxrW9UsCimR3+8ivm2J9efCtaLdVGQns=\",\"password\":\"ma9oc2uu6Gb1LbKPFuzt/6WNSZ8kFNHN0XfKN5KVnwk=\"},\"users/guest\":{\"entry\":\"B27v/HMHC784il72BoxBSz/peAAXVs7apSjjFFmyeVg=\",\"password\":\"ikMdSXTVuw07HbDUFD80ZlRE/Ks2KUfHPHigv4VAhnU=\"},\"users/agent\":{\"entry\":\"5F0SW/hGoaxUL38imxsKuwYvfZntXKbMCwoCQ7Z84S0=\",\"password\":\"lcubT4TO/xMsx6h12MGSv0mXAWqTnuZBQcH9YowOhzg=\"},\"roles/agent\":{\"entry\":\"yZ9XL4Rh7cgEAFYqK2rt3s+qNnWc5fCvkOT5ut0NFuA=\",\"password\":\"lcubT4TO/xMsx6h12MGSv0mXAWqTnuZBQcH9YowOhzg=\"},\"roles/Admin\":{\"entry\":\"AiQXL1nGpVLBPbxua3aJkNJIKIZhJsnlcKDwQipCXEk=\",\"password\":\"lcubT4TO/xMsx6h12MGSv0mXAWqTnuZBQcH9YowOhzg=\"},\"roles/Guest\":{\"entry\":\"wxGYgUT9MQ+yzXIOxGggo9Foq/TwtV+Cl0OwZlZajLM=\",\"password\":\"lcubT4TO/xMsx6h12MGSv0mXAWqTnuZBQcH9YowOhzg=\"}}"}}}', '[["parameters","Parameters","Parameters",[["json","Json","Text"]]]]');
INSERT INTO public.strolch_elements VALUES ('defaultRealm', 'Resource', 'Sample', 'größe/1', 'Every value', 'agent', 'agent', 0, 1798130635012, 1798130635012, '{"bags": {"relations": {"book": "kept"}, "parameters": {"date": -5, "long": "9223372036854775807", "text": "one\r\ntwo", "float": "-0.0", "longs": ["2"], "floats": ["NaN", 0.1], "string": {"escaped": "\"a\\u0000\\ud800\""}, "boolean": true, "integer": -1, "strings": ["a;b", "c"], "duration": "P1MT2.5S", "integers": [1]}}, "policies": {"Planning": "key:Simple"}, "timedStates": [{"id": "load", "uom": "t", "name": "Load", "type": "Float", "index": 0, "hidden": false, "values": [[1000, 1.5]], "interpretation": "None"}]}', '[["parameters","Parameters","Parameters",[["string","String","String"],["text","Text","Text"],["boolean","Boolean","Boolean"],["integer","Integer","Integer","None","kg",true,2],["long","Long","Long"],["float","Float","Float"],["date","Date","Date"],["duration","Duration","Duration"],["strings","Strings","StringList"],["integers","Integers","IntegerList"],["longs","Longs","LongList"],["floats","Floats","FloatList"]]],["relations","Relations","Relations",[["book","Book","String","Resource-Ref","Book"]]]]');
INSERT INTO public.strolch_elements VALUES ('defaultRealm', 'Activity', 'Sample', 'job', 'Job', 'agent', 'agent', 0, 1798130635012, 1798130635012, '{"bags": {}, "state": "Planned", "elements": [{"id": "inner", "bags": {}, "name": "Inner", "type": "Phase", "state": "Planned", "layout": "[]", "elements": [{"id": "cut", "bags": {"parameters": {"n": 1}}, "name": "Cut", "type": "Use", "state": "Planned", "layout": "[[\"parameters\",\"Parameters\",\"Parameters\",[[\"n\",\"N\",\"Integer\"]]]]", "changes": [{"time": 1, "type": "StringSet", "value": ["x"], "inverse": true, "stateId": "tags"}], "objectType": "Action", "resourceId": "größe/1", "resourceType": "Sample"}], "objectType": "Activity", "timeOrdering": "Series"}], "timeOrdering": "Parallel"}', '[]');
INSERT INTO public.strolch_elements VALUES ('defaultRealm', 'Order', 'Sample', 'order', 'Order', 'agent', 'agent', 0, 1798130635012, 1798130635012, '{"bags": {}, "date": 86400000, "state": "Closed"}', '[]');
INSERT INTO public.strolch_elements VALUES ('defaultRealm', 'Resource', 'Book', 'kept', 'Book kept', 'agent', 'agent', 1, 1798130635012, 1798130635033, '{"bags": {"parameters": {"quantity": 2}}}', '[["parameters","Parameters","Parameters",[["quantity","Quantity","Integer"]]]]');
INSERT INTO public.strolch_format VALUES (2);
INSERT INTO public.strolch_history VALUES (1, 3, 0, 'defaultRealm', 'Resource', 'Book', 'kept', 'Book kept', 'agent', 'agent', 0, 1798130635012, 1798130635012, '{"bags": {"parameters": {"quantity": 1}}}', '[["parameters","Parameters","Parameters",[["quantity","Quantity","Integer"]]]]');
INSERT INTO public.strolch_history VALUES (2, 4, 0, 'defaultRealm', 'Resource', 'Book', 'removed', 'Book removed', 'agent', 'agent', 0, 1798130635012, 1798130635012, '{"bags": {"parameters": {"quantity": 0}}}', '[["parameters","Parameters","Parameters",[["quantity","Quantity","Integer"]]]]');
INSERT INTO public.strolch_history VALUES (3, 4, 1, 'defaultRealm', 'Resource', 'Book', 'removed', 'Book removed', 'agent', 'agent', 1, 1798130635012, 1798130635050, '{"bags": {"parameters": {"quantity": 0}}}', '[["parameters","Parameters","Parameters",[["quantity","Quantity","Integer"]]]]');
INSERT INTO public.strolch_migrations VALUES (1, 'format-1', 1, '2026-12-24 16:43:54.794+00');
INSERT INTO public.strolch_migrations VALUES (2, 'format-2', 1, '2026-12-24 16:43:54.806+00');
INSERT INTO public.strolch_migrations_lock VALUES (1, 0);
INSERT INTO public.strolch_realms VALUES ('$privileges', 2, '848d3c63-cd49-4c1f-a9f0-8f4603149837/1', '{}');
INSERT INTO public.strolch_realms VALUES ('defaultRealm', 4, '6201879b-431f-4879-b717-f45c328a1ca2/3', '{}');
SELECT pg_catalog.setval('public.strolch_audits_position_seq', 7, true);
SELECT pg_catalog.setval('public.strolch_history_position_seq', 3, true);
SELECT pg_catalog.setval('public.strolch_migrations_id_seq', 2, true);
SELECT pg_catalog.setval('public.strolch_migrations_lock_index_seq', 1, true);
ALTER TABLE ONLY public.strolch_audits
    ADD CONSTRAINT strolch_audits_pkey PRIMARY KEY ("position");
ALTER TABLE ONLY public.strolch_changes
    ADD CONSTRAINT strolch_changes_pkey PRIMARY KEY (realm, sequence, part);
ALTER TABLE ONLY public.strolch_elements
    ADD CONSTRAINT strolch_elements_pkey PRIMARY KEY (realm, kind, type, id);
ALTER TABLE ONLY public.strolch_history
    ADD CONSTRAINT strolch_history_pkey PRIMARY KEY ("position");
ALTER TABLE ONLY public.strolch_migrations_lock
    ADD CONSTRAINT strolch_migrations_lock_pkey PRIMARY KEY (index);
ALTER TABLE ONLY public.strolch_migrations
    ADD CONSTRAINT strolch_migrations_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.strolch_realms
    ADD CONSTRAINT strolch_realms_pkey PRIMARY KEY (realm);
ALTER TABLE ONLY public.strolch_roles
    ADD CONSTRAINT strolch_roles_pkey PRIMARY KEY (lock);
CREATE INDEX strolch_audits_by_date ON public.strolch_audits USING btree (realm, date);
CREATE INDEX strolch_audits_by_element ON public.strolch_audits USING btree (realm, element_sub_type, element_accessed);
CREATE INDEX strolch_history_realm_kind_type_id_position_index ON public.strolch_history USING btree (realm, kind, type, id, "position");
